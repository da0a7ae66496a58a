package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is set for archives, with -ldflags "-X main.version=v1.2.3".
var version string

type versionCommand struct{}

func (*versionCommand) run(s *session) {
	info, _ := debug.ReadBuildInfo()
	s.print(fmt.Appendf(nil, "psdf %s (%s %s/%s)\n", cmp.Or(version, builtVersion(info)), runtime.Version(), runtime.GOOS, runtime.GOARCH))
}

// builtVersion returns the module's version, or else the revision of its source.
func builtVersion(info *debug.BuildInfo) string {
	const unknown = "devel"
	if info == nil {
		return unknown
	}
	if v := info.Main.Version; v != "" && v != "(devel)" {
		return v
	}
	revision, dirty := unknown, ""
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			revision = setting.Value[:min(len(setting.Value), 12)]
		case setting.Key == "vcs.modified" && setting.Value == "true":
			dirty = "+dirty"
		}
	}
	return revision + dirty
}
