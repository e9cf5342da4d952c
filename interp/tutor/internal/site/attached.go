package site

import "github.com/carrel/carrel/interp/tutor/internal/ledger"

// attachments are what the later commands add to a visit. Most visits have none.
type attachments struct {
	access
	leslist leslist
	common  commonSpec // of a -commonx-
	steps   int64      // of the time slices that are over
}

// access is how a station uses the dataset or nameset that it has attached.
type access struct {
	readOnly bool
	selected ledger.Name // zero if no name is
}

var noAttachments attachments

// attached returns the visit's attachments, to be read only.
func (v *visit) attached() *attachments {
	if v.attachments == nil {
		return &noAttachments
	}
	return v.attachments
}

// attach returns them to be changed.
func (v *visit) attach() *attachments {
	if v.attachments == nil {
		v.attachments = &attachments{}
	}
	return v.attachments
}
