//go:build !linux

package bus

func newSystemAlarm() (alarm, error) { return newTimerAlarm(), nil }
