FROM --platform=$BUILDPLATFORM node:22-bookworm AS highs
WORKDIR /src
COPY highs.mk ./
COPY reschedule/internal/highs reschedule/internal/highs
RUN make -f highs.mk highs

FROM --platform=$BUILDPLATFORM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
COPY --from=highs /src/reschedule/internal/highs/package reschedule/internal/highs/package
ARG TARGETOS TARGETARCH VERSION
ENV CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH
RUN go build -trimpath -ldflags "-s -w -X main.version=$VERSION" -o out/linefill ./cmd/linefill
RUN sh .ci/licences out/doc && cp LICENSE NOTICE out/doc/ && mkdir out/data

FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /src/out/linefill /usr/local/bin/linefill
COPY --from=build /src/out/doc /usr/share/doc/linefill
COPY --from=build --chown=65532:65532 /src/out/data /var/lib/linefill
USER 65532:65532
ENV LINEFILL_DATA=/var/lib/linefill
VOLUME /var/lib/linefill
EXPOSE 8080 4222
HEALTHCHECK --interval=15s --timeout=10s --start-period=1m CMD ["/usr/local/bin/linefill", "health"]
ENTRYPOINT ["/usr/local/bin/linefill"]
CMD ["serve"]
