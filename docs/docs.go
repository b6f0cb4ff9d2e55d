// Package docs holds the manual, from which help/1 and apropos/1 answer.
package docs

import "embed"

// Pages holds each page, as Name.md.
//
//go:embed *.md
var Pages embed.FS
