package rigtest_test

import (
	"context"
	"io"
	"testing"
	"testing/synctest"
	"time"

	"go.bug.st/serial"

	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/rigs/rigtest"
)

// BenchmarkLive is the driver of driver_test.go, asking for a projector's status
// ten times a second inside a bubble. An operation is one question and its answer.
//
// The sub-benchmark channel is the limit. It is the same driver on a port that is
// only a channel, whose answers take no time.
func BenchmarkLive(b *testing.B) {
	b.Run("bench", func(b *testing.B) {
		poll(b, func(t *testing.T) serial.Port { return rigtest.Live(t).Ektapro(0, carousel.DefaultParams()).Port })
	})
	b.Run("channel", func(b *testing.B) {
		poll(b, func(*testing.T) serial.Port { return &channelPort{replies: make(chan [3]byte, 1)} })
	})
}

const pollPeriod = 100 * time.Millisecond

func poll(b *testing.B, newPort func(*testing.T) serial.Port) {
	b.ReportAllocs()
	test := func(t *testing.T) {
		d := open(newPort(t), serial.NoTimeout)
		defer d.close()
		ticker := time.NewTicker(pollPeriod)
		for range b.N {
			<-ticker.C
			if _, err := d.busy(context.Background()); err != nil {
				b.Error(err)
				return
			}
		}
	}
	synctest.Test(new(testing.T), test) // a bubble needs a T, which a benchmark lacks
	b.ReportMetric(float64(b.N)*pollPeriod.Seconds()/b.Elapsed().Seconds(), "x-realtime")
}

type channelPort struct {
	serial.Port // the methods that the driver does not call
	replies     chan [3]byte
}

func (p *channelPort) SetReadTimeout(time.Duration) error { return nil }

func (p *channelPort) Write(question []byte) (int, error) {
	p.replies <- [3]byte{0x06, 0xcd, 0x03}
	return len(question), nil
}

func (p *channelPort) Read(buf []byte) (int, error) {
	reply, open := <-p.replies
	if !open {
		return 0, io.EOF
	}
	return copy(buf, reply[:]), nil
}

func (p *channelPort) Close() error {
	close(p.replies)
	return nil
}
