//go:build unix && !linux

package bridge

func watchCloses(_ string, closed func()) (stop func()) { return pollCloses(closed) }
