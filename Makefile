GOLANGCI_LINT = github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build install dist test lint bench clean

build:
	CGO_ENABLED=0 go build -trimpath -o bin/ ./cmd/psdf

install:
	CGO_ENABLED=0 go install -trimpath ./cmd/psdf

# make dist VERSION=v1.2.3 names the release. The default is what git describes.
dist:
	rm -rf dist
	go run ./internal/cmd/dist -version '$(VERSION)'

test:
	go test ./...

lint:
	@unformatted=$$(gofmt -l .) && [ -z "$$unformatted" ] || { echo "run gofmt on: $$unformatted"; exit 1; }
	@unformatted=$$(go run ./cmd/psdf fmt -l examples stdlib) && [ -z "$$unformatted" ] || { echo "run psdf fmt -w on: $$unformatted"; exit 1; }
	go vet ./...
	go run $(GOLANGCI_LINT) run ./...

# make bench BENCHFLAGS='-only start -runs 101' passes flags on.
bench:
	@go run ./internal/cmd/bench $(BENCHFLAGS)

clean:
	rm -rf bin dist
