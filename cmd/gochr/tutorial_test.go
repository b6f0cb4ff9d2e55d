package main

import "testing"

func TestTutorial(t *testing.T) { runTranscripts(t, "docs/tutorial.md") }
