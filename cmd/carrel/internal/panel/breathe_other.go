//go:build !js

package panel

// A breather has work only in a browser: elsewhere the runtime pre-empts a busy site.
type breather struct{}

func (*breather) breathe() {}
