package panel

import (
	"bytes"
	"image"
	"image/draw"
	"image/png"
	"net/http"
	"strconv"
	"time"

	"github.com/carrel/carrel/devices"
)

// serveSlide sends what a projector, or the microfiche, is showing now.
func serveSlide(w http.ResponseWriter, r *http.Request, s *tab) error {
	var picture *image.RGBA
	err := s.lesson.call(func() error {
		source := s.slide(r.PathValue("projector"))
		if source == nil {
			return errGone
		}
		picture = image.NewRGBA(source.Bounds()) // a copy, to be encoded while the lesson goes on
		draw.Draw(picture, picture.Rect, source, picture.Rect.Min, draw.Src)
		return nil
	})
	if err != nil {
		return err
	}
	var buf bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&buf, picture); err != nil {
		return err
	}
	send(w, "image/png", buf.Bytes())
	return nil
}

func (s *tab) slide(projector string) image.Image {
	st := s.shown()
	if st == nil {
		return nil
	}
	if t, ok := st.Terminal().(plasmaTerminal); ok && projector == "fiche" && t.Microfiche().Projected() != nil {
		return t.Microfiche().Projected()
	}
	if i, err := strconv.Atoi(projector); err == nil && i >= 0 && i < len(st.Projectors()) {
		if p, ok := st.Projectors()[i].(devices.Picture); ok {
			return p.Image()
		}
	}
	return nil
}

// serveAudio sends the clip that the audio unit is playing.
func serveAudio(w http.ResponseWriter, r *http.Request, s *tab) error {
	var wav []byte
	err := s.lesson.call(func() (err error) {
		if st := s.shown(); st != nil {
			if t, ok := st.Terminal().(plasmaTerminal); ok {
				if m, playing := t.Audio().Playing(); playing && m.Clip != nil {
					wav, err = m.Clip.WAV()
					return err
				}
			}
		}
		return errGone
	})
	if err == nil {
		w.Header().Set("Content-Type", "audio/wav")
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(wav))
	}
	return err
}
