package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// servers are the background processes of a suite.
type servers struct {
	logs string
	// abort is told of one that ends unasked, for which a job might wait for ever.
	abort   context.CancelCauseFunc
	started []*server
}

type server struct {
	log string // has its stdout and stderr
	// stop waits for the end. It may be called again.
	stop func() *os.ProcessState
}

func (s *servers) start(name string, environment []string, program string, args ...string) (*server, error) {
	log, err := os.Create(filepath.Join(s.logs, name+".log"))
	if err != nil {
		return nil, err
	}
	// It has a context of its own, so that an interrupt too stops workers before what they depend on.
	ctx, cancel := context.WithCancel(context.Background())
	cmd := command(ctx, program, args...)
	cmd.Env, cmd.Stdout, cmd.Stderr = environment, log, log
	if err := cmd.Start(); err != nil {
		cancel()
		return nil, errors.Join(err, log.Close())
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_, _ = cmd.Wait(), log.Close()
		if ctx.Err() == nil {
			s.abort(fmt.Errorf("%s ended early (%s): see %s", name, cmd.ProcessState, log.Name()))
		}
	}()
	started := &server{log.Name(), func() *os.ProcessState {
		cancel()
		<-ended
		return cmd.ProcessState
	}}
	s.started = append(s.started, started)
	return started, nil
}

func (s *servers) stop() {
	for _, started := range slices.Backward(s.started) {
		started.stop()
	}
}
