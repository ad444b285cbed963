# `make highs` fetches HiGHS, as WebAssembly, to where the build embeds it.
# The version and the hash are pinned in package.go.

HIGHS_SOURCE  := reschedule/internal/highs/package.go
HIGHS_DIR     := reschedule/internal/highs/package
HIGHS_WASM    := $(HIGHS_DIR)/highs.wasm
HIGHS_VERSION := $(shell sed -n 's/^const Version = "\(.*\)"/\1/p' $(HIGHS_SOURCE))
HIGHS_SHA256  := $(shell sed -n 's/^const wasmSHA256 = "\(.*\)"/\1/p' $(HIGHS_SOURCE))
HIGHS_HASHER  := $(if $(shell command -v sha256sum),sha256sum,shasum -a 256)

.PHONY: highs
highs: ## Fetch the pinned HiGHS for embedding (needs npm, once)
	@set -e; \
	pinned() { [ -f "$$1" ] && [ "$$($(HIGHS_HASHER) < "$$1" | cut -d' ' -f1)" = $(HIGHS_SHA256) ]; }; \
	if pinned $(HIGHS_WASM) && [ -f $(HIGHS_DIR)/LICENSE ]; then exit 0; fi; \
	command -v npm >/dev/null || { echo "npm is needed to fetch highs@$(HIGHS_VERSION); 'go build ./cmd/linefill' builds without it" >&2; exit 1; }; \
	echo "fetching highs@$(HIGHS_VERSION)" >&2; \
	work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	(cd "$$work" && npm pack --loglevel=error --prefer-offline --ignore-scripts highs@$(HIGHS_VERSION) >/dev/null && tar xzf highs-$(HIGHS_VERSION).tgz); \
	pinned "$$work/package/build/highs.wasm" || { echo "highs@$(HIGHS_VERSION) does not have the pinned SHA-256" >&2; exit 1; }; \
	install -m 644 "$$work/package/LICENSE" "$$work/package/build/highs.wasm" $(HIGHS_DIR)
