package workloads

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	update = flag.Bool("update", false, "accept the traces as they are now")
	keep   = flag.String("keep", "", "write each workload's trace to this `folder`")
)

// A recording replays only while the rigs keep their timing, so a change to it
// must be meant. To see what changed, run this test with -keep before and after
// and compare the folders. Then accept it with -update.
func TestTracesStayAsTheyAre(t *testing.T) {
	var digests strings.Builder
	for _, w := range workloads {
		o := w.run(t)
		events := strings.Count(o.trace, "\n") - 1
		digest := sha256.Sum256([]byte(o.trace + o.rest))
		fmt.Fprintf(&digests, "%s: %d events, %x\n", w.name, events, digest[:8])
		if *keep != "" {
			require.NoError(t, os.WriteFile(filepath.Join(*keep, w.name+".txt"), []byte(o.trace+o.rest), 0o644))
		}
	}
	golden := filepath.Join("testdata", "digests.txt")
	if *update {
		require.NoError(t, os.WriteFile(golden, []byte(digests.String()), 0o644))
	}
	want, err := os.ReadFile(golden)
	require.NoError(t, err)
	assert.Equal(t, string(want), digests.String())
}
