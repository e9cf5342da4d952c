//go:build !linux && !windows

package bridge

// listPorts gives no identities. They would need cgo on macOS, where the name of
// an adapter usually holds its serial number anyway.
func listPorts() ([]PortInfo, error) { return namePorts() }
