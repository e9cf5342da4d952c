//go:build !linux

package bridge

import "go.bug.st/serial"

// namePorts lists the ports by name alone. Only on Linux does the library open any.
func namePorts() ([]PortInfo, error) {
	names, err := serial.GetPortsList()
	var ports []PortInfo
	for _, name := range names {
		ports = append(ports, PortInfo{Path: name})
	}
	return ports, err
}
