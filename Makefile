export CGO_ENABLED := 0
# This keeps the checkout's path out of the binaries, so that every clone shares one build cache.
export GOFLAGS := $(shell go env GOFLAGS) -trimpath

GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
WORKFLOWCHECK := go.temporal.io/sdk/contrib/tools/workflowcheck@v0.6.0

.PHONY: profiles bench build fuzz chaos long dist wheel example devstack quick test test-python interop race lint lint-python

build:
	go build -o bin/cgmjob ./cmd/cgmjob

VERSION ?= $(shell git describe --tags --always --dirty)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64

dist:
	rm -f dist/*.tar.gz
	set -e; for platform in $(PLATFORMS); do \
		name=cgmjob-$(VERSION)-$${platform%/*}-$${platform#*/}; \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} go build -ldflags "-s -w -X github.com/cgmjob/cgmjob/cmd/cgmjob/cli.version=$(VERSION)" -o dist/$$name/cgmjob ./cmd/cgmjob; \
		git archive HEAD README.md docs examples deploy ':!deploy/devstack' | tar -x -C dist/$$name; \
		tar -czf dist/$$name.tar.gz -C dist $$name; \
		rm -r dist/$$name; \
	done
	cd dist && shasum -a 256 *.tar.gz > SHA256SUMS

wheel: bin/hatch/ready
	rm -f dist/*.whl
	set -e; cd python; for platform in $(PLATFORMS); do \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} CGMJOB_VERSION=$(VERSION) ../bin/hatch/bin/hatchling build -t wheel -d ../dist; \
	done

example: build
	bin/cgmjob run components --input examples/matches.csv --output out/example --output-format csv --overwrite
	cat out/example/components/*.csv

devstack:
	cd deploy/devstack && go build -o ../../bin/devstack .

bench: build devstack bin/venv/ready
	go run ./bench $(BENCH)

quick:
	go test -short ./...

# The end-to-end tests run a binary, which Go's test cache cannot see.
test: devstack bin/venv/ready test-python
	go test -count=1 -timeout 40m ./...
	cd deploy/devstack && go test ./...

test-python: build devstack bin/pytest/ready
	cd python && ../bin/pytest/bin/python -m pytest -q -p no:cacheprovider

# Spark writes tables for cgmjob, and reads its results. It needs Java 17 and Maven.
interop: bin/spark/ready
	CGMJOB_TEST_SPARK=1 go test -count=1 -timeout 20m -run TestLakeWithSpark ./pipeline

# See docs/faults.md. SEED=0 picks a seed, and prints it.
SEED ?= 0
FAULTS ?= 10000
JOBS ?= all
EPISODE ?= -1
TOGETHER ?= 20

chaos: devstack
	go test -v -count=1 -timeout 0 ./cmd/cgmjob/internal/chaos -seed $(SEED) -faults $(FAULTS) -jobs $(JOBS) -episode $(EPISODE) -together $(TOGETHER)

# A job of so many rounds on the development stack, which is killed and resumed. See docs/faults.md.
LAPS ?= 20000

long: devstack
	go test -v -count=1 -timeout 0 ./cmd/cgmjob/internal/e2e -run TestALongJob -laps $(LAPS)

# The packages that share memory between goroutines, or whose tests run those that do. It needs a C compiler.
RACY := ./internal/crew ./internal/keyindex ./internal/store/... ./pipeline/internal/lake ./internal/raw/... ./formats/... ./partition/... ./internal/parallel ./algorithms/internal/kernel/unionfind ./algorithms/internal/kernel/repeats ./algorithms/internal/kernel/blockforest ./algorithms/internal/kernel/arclists ./algorithms/internal/kernel/digraph ./algorithms/internal/kernel/linear ./pipeline ./activities/...
# Of the algorithms, only the tests of one-task kernels, which use several cores. All would take minutes more.
SHARING := InParallel|ByNumbers|InARange|LabelNumbered|EachMethod

race:
	CGO_ENABLED=1 go test -race -short -vet=off -timeout 20m $(RACY)
	CGO_ENABLED=1 go test -race -short -vet=off -timeout 20m -run '$(SHARING)' ./algorithms/connectivity ./algorithms/biconnectivity

lint: lint-python bin/golangci-lint bin/workflowcheck
	go vet ./...
	bin/golangci-lint run ./...
	bin/workflowcheck -config .ci/workflowcheck.yaml ./workflows
	cd deploy/devstack && go vet ./... && ../../bin/golangci-lint run ./...

# Ruff reads all Python. Mypy leaves out tests, which need no annotations.
lint-python: bin/pylint/ready
	bin/pylint/bin/ruff check --no-cache --config .ci/ruff.toml .
	bin/pylint/bin/mypy --config-file .ci/mypy.ini $$(find * -name '*.py' ! -path 'bin/*' ! -path '*/testdata/*' ! -path '*/tests/*' ! -name 'test_*')

PYTHON ?= python3
LAKE := pipeline/testdata/lake

# The first prerequisite pins every package. The target is made last, so a broken install starts again.
define environment
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check --no-deps --requirement $<
endef

bin/venv/ready: $(LAKE)/requirements.txt
	$(environment)
	touch $@

bin/hatch/ready: python/requirements-build.txt
	$(environment)
	touch $@

bin/pytest/ready: python/tests/requirements.txt python/requirements-build.txt
	$(environment)
	touch $@

bin/pylint/ready: .ci/requirements-lint.txt python/requirements-build.txt
	$(environment)
	touch $@

bin/spark/ready: $(LAKE)/requirements-spark.txt $(LAKE)/pom.xml
	$(environment)
	mvn --quiet --batch-mode --file $(LAKE)/pom.xml dependency:copy-dependencies -DoutputDirectory=$(CURDIR)/$(@D)/jars
	touch $@

bin/golangci-lint:
	GOBIN=$(CURDIR)/bin go install $(GOLANGCI_LINT)

bin/workflowcheck:
	GOBIN=$(CURDIR)/bin go install $(WORKFLOWCHECK)

FUZZTIME ?= 10s
fuzz:
	for target in $$(go test ./formats -list '^Fuzz' | grep ^Fuzz); do \
		go test ./formats -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 10x || exit; \
	done

# Measures the runs from which plan estimates. JOBS, such as tree,blocks, limits it to those.
profiles:
	go test ./cmd/cgmjob/cli -run MeasureTheProfiles -timeout 30m -profiles $(JOBS)
