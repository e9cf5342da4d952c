package bridge

import "github.com/carrel/carrel/internal/sideband"

// A markDecoder reads a serial port that is in the mode PARMRK of POSIX. There a
// break is FF 00 00, a damaged byte X is FF 00 X, and the byte FF is doubled.
type markDecoder struct {
	sideband.Queue
	marked int // how many bytes of FF 00 have just come
}

func (d *markDecoder) decode(raw []byte) error {
	for _, c := range raw {
		marked := d.marked
		d.marked = 0
		switch {
		case marked == 0 && c == 0xff, marked == 1 && c == 0:
			d.marked = marked + 1
		case marked == 2 && c == 0:
			d.Signal(sideband.Break)
		default:
			d.Add(c)
		}
	}
	return nil
}
