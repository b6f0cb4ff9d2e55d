module github.com/gochr/gochr

go 1.26.0

require (
	github.com/creack/pty v1.1.24
	github.com/go-analyze/charts v0.6.4
	github.com/gofrs/flock v0.13.2
	github.com/ichiban/prolog v1.2.2
	github.com/peterh/liner v1.2.3
	github.com/spf13/pflag v1.0.10
	golang.org/x/arch v0.33.0
	golang.org/x/sys v0.50.0
	golang.org/x/term v0.48.0
)

require (
	github.com/clipperhouse/uax29/v2 v2.7.0 // indirect
	github.com/golang/freetype v0.0.0-20170609003504-e2365dfdc4a0 // indirect
	github.com/mattn/go-runewidth v0.0.31 // indirect
	golang.org/x/image v0.45.0 // indirect
)

// The playground's packages from npm have Go files of their own.
ignore ./cmd/playground/web/node_modules
