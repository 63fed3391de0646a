package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const devstackPatience = time.Minute

// ownSettings could lead a client to the user's real servers.
var ownSettings = regexp.MustCompile(`^(AWS_|TEMPORAL_|CGMJOB_|STORAGE_EMULATOR_HOST=)`)

// startDevstack returns an environment that leads to the new servers, and to no others.
func (b *bench) startDevstack(ctx context.Context, running *servers, state string) ([]string, error) {
	ports, err := freePorts(3)
	if err != nil {
		return nil, err
	}
	environment := append(slices.DeleteFunc(os.Environ(), ownSettings.MatchString),
		"AWS_CONFIG_FILE="+os.DevNull, "AWS_SHARED_CREDENTIALS_FILE="+os.DevNull, "AWS_EC2_METADATA_DISABLED=true", "TEMPORAL_CONFIG_FILE="+os.DevNull)
	stack, err := running.start("devstack", environment, b.devstack,
		"--dir", state, "--temporal-port", ports[0], "--s3-port", ports[1], "--gcs-port", ports[2])
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, devstackPatience)
	defer cancel()
	for {
		printed, err := os.ReadFile(stack.log)
		if err != nil {
			return nil, err
		}
		if settings, ready := exported(string(printed)); ready {
			return append(environment, settings...), nil
		}
		select {
		case <-ctx.Done():
			return nil, fmt.Errorf("devstack did not become ready: see %s", stack.log)
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func exported(printed string) (settings []string, ready bool) {
	for line := range strings.SplitSeq(printed, "\n") {
		if setting, found := strings.CutPrefix(line, "export "); found {
			settings = append(settings, setting)
		} else if line == "# ready" {
			return settings, true
		}
	}
	return nil, false
}

// freePorts holds each port until it has them all, so that they differ.
func freePorts(count int) (ports []string, err error) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		defer func() { _ = listener.Close() }()
		ports = append(ports, strconv.Itoa(listener.Addr().(*net.TCPAddr).Port))
	}
	return ports, nil
}
