package main

import "testing"

func TestReadme(t *testing.T) { runTranscripts(t, "README.md") }
