package store

import (
	"os"
	"path/filepath"
	"slices"
)

const (
	// writeBytes bounds one write. Linux caches a longer one in huge pages, which a virtual machine
	// has often given back to its host, and which then cost several times as much to touch.
	writeBytes = 256 << 10
	// After so many bytes, the disk starts on a durable file while the rest is computed.
	earlySyncBytes = 16 << 20
)

// fileWriter writes a hidden neighbour and renames it.
type fileWriter struct {
	file      *os.File
	path      string
	durable   bool
	committed bool
	unsynced  int
	syncing   chan error // nil unless an early sync is yet to be heard from
}

func (w *fileWriter) Write(p []byte) (written int, err error) {
	for piece := range slices.Chunk(p, writeBytes) {
		n, err := w.file.Write(piece)
		if written += n; err != nil {
			return written, diskError(err)
		}
	}
	w.unsynced += written
	if busy := w.syncing != nil && len(w.syncing) == 0; !w.durable || w.unsynced < earlySyncBytes || busy {
		return written, nil
	}
	if err := w.awaitSync(); err != nil {
		return written, err
	}
	done := make(chan error, 1)
	w.syncing, w.unsynced = done, 0
	go func() { done <- w.file.Sync() }()
	return written, nil
}

// awaitSync returns an early sync's failure, which the system would not report to a later one.
func (w *fileWriter) awaitSync() error {
	if w.syncing == nil {
		return nil
	}
	err := <-w.syncing
	w.syncing = nil
	return diskError(err)
}

func (w *fileWriter) Commit() error {
	if err := w.awaitSync(); err != nil {
		return err
	}
	if w.durable {
		if err := w.file.Sync(); err != nil {
			return diskError(err)
		}
	}
	if err := w.file.Close(); err != nil {
		return diskError(err)
	}
	if err := os.Rename(w.file.Name(), w.path); err != nil {
		return diskError(err)
	}
	w.committed = true
	if w.durable {
		syncFolder(filepath.Dir(w.path))
	}
	return nil
}

func (w *fileWriter) Abort() {
	if !w.committed {
		_ = w.file.Close()
		_ = os.Remove(w.file.Name())
	}
}
