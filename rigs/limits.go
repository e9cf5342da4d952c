package rigs

import "github.com/carrel/carrel/interp"

// Limits returns those that the lesson runs under.
func (s *Site) Limits() interp.Limits { return s.edition.lesson.Limits }
