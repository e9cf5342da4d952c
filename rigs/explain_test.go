package rigs_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
)

func TestTheRigTellsOfEachTurn(t *testing.T) {
	told := map[interp.ReasonKind]string{}
	listen := func(_ int, r interp.Reason) { told[r.Kind] += r.Text }
	site, err := rigs.Open(rigs.Config{Lesson: "builtin:trac", Rig: "bare", OnReason: listen})
	require.NoError(t, err)
	site.Station(1).Say("#(ad,20,22)")
	require.NoError(t, site.Bus().Settle(time.Hour))
	require.NoError(t, site.Close())
	require.Equal(t, "#(ad,20,22)", told[interp.KindInput])
	require.Contains(t, told[interp.KindOutput], "42")
}
