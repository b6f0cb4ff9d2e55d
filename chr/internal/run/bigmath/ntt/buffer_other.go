//go:build !linux

package ntt

func mapBuffer(int) *buffer { return nil }
