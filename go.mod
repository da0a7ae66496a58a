module github.com/psdf-lang/psdf

go 1.26.8

require (
	github.com/alecthomas/participle/v2 v2.1.4
	golang.org/x/text v0.45.0
	pgregory.net/rapid v1.3.0
)
