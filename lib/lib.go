// Package lib holds the Prolog libraries that are built into gochr. Programs
// reach them with use_module(library(Name)), or simply by calling what they export.
package lib

import "embed"

// Files holds the source of each library, as Name.pl.
//
//go:embed *.pl */*.pl
var Files embed.FS
