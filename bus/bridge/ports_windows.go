package bridge

import (
	"strings"

	"go.bug.st/serial/enumerator"
)

// listPorts asks the device manager, which opens no port.
func listPorts() ([]PortInfo, error) {
	details, err := enumerator.GetDetailedPortsList()
	if err != nil { // the library gives up on all if it cannot identify one
		return namePorts()
	}
	var ports []PortInfo
	for _, d := range details {
		p := PortInfo{Path: d.Name, Product: strings.TrimSpace(d.Manufacturer + " " + d.Product)}
		if d.IsUSB {
			p.USB = usbPath(d.VID, d.PID, d.SerialNumber)
		}
		if p.Path != "" {
			ports = append(ports, p)
		}
	}
	return ports, nil
}
