package store

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestADurableFileThatIsSyncedEarlyIsWhole(t *testing.T) {
	content, path := make([]byte, 2*earlySyncBytes+12345), filepath.Join(t.TempDir(), "part")
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	w, err := disk{}.Create(t.Context(), path, true)
	if err != nil {
		t.Fatal(err)
	}
	for piece := range slices.Chunk(content, 3*writeBytes+1) {
		if n, err := w.Write(piece); n != len(piece) || err != nil {
			t.Fatal(n, err)
		}
	}
	if err := w.Commit(); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, content) {
		t.Error("the file differs", err)
	}
}

func TestAnEarlySyncsFailureFailsTheCommit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "part")
	w, err := disk{}.Create(t.Context(), path, true)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Abort()
	failed := make(chan error, 1)
	failed <- os.ErrDeadlineExceeded
	w.(*fileWriter).syncing = failed
	if w.Commit() == nil {
		t.Error("the commit succeeded")
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the file is there")
	}
}
