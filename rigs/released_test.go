package rigs_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/carrel/carrel/rigs/bare"
	"github.com/carrel/carrel/rigs/ctss"
)

// Each rig's Rig function returns an internal type, which apidiff does not look
// into. A program can still read its fields.
func TestReleasedFieldsOfARig(t *testing.T) {
	rig := ctss.Rig()
	assert.Equal(t, "ctss", rig.Name)
	assert.Contains(t, rig.Title, "CTSS")
	assert.Equal(t, "ibm2741", rig.Terminals[0])
	assert.True(t, bare.Rig().Text)
	assert.NotNil(t, rig.Build)

	section := rig.Sections[0]
	assert.Equal(t, "ctss", section.Name)
	assert.NotEmpty(t, section.Title)
	assert.NotNil(t, section.Defaults)
	assert.Equal(t, "option", section.Params()[0].Basis)
}
