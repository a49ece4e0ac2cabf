# From the project's root: docker build -f deploy/Dockerfile -t enlist:0.4.0 .
# For the newest gRPC, add --build-arg BASE=debian:experimental
ARG BASE=debian:13-slim

FROM $BASE AS base
COPY deploy/newest.pref /etc/apt/preferences.d/

# A stage of its own, so that only a change to the list installs the packages again.
FROM base AS package-list
COPY scripts/common.sh /
RUN bash -c 'source /common.sh && echo "${BUILD_PACKAGES[@]}" "${DEB_PACKAGES[@]}"' > /packages

FROM base AS toolchain
COPY --from=package-list /packages /
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive xargs apt-get install -y --no-install-recommends < /packages

# Leaves the three packages in /out, with the server's files and the list of packages that they need.
FROM toolchain AS build
COPY . /src
RUN cmake -S /src -B /build -G Ninja -DCMAKE_INSTALL_PREFIX=/usr \
 && cmake --build /build --target enlist libenlist --parallel "$(nproc)" \
 && cpack --config /build/CPackConfig.cmake -B /out \
 && dpkg-deb --extract /out/enlist_*.deb /out/files \
 && dpkg-deb --field /out/enlist_*.deb Depends > /out/depends

FROM base
COPY --from=build /out/depends /usr/share/doc/enlist/depends
# libpq looks its user up in /etc/passwd when the URL names none.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get satisfy -y --no-install-recommends \
      "$(cat /usr/share/doc/enlist/depends)" \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/* /var/log/apt /var/log/dpkg.log \
 && groupadd --gid 65532 enlist \
 && useradd --uid 65532 --gid 65532 --no-log-init --home-dir /var/lib/enlist -K UID_MAX=65532 \
      --shell /usr/sbin/nologin enlist \
 && install -d -o enlist -g enlist /var/lib/enlist
COPY --from=build /out/files/usr/share/doc/enlist/copyright /usr/share/doc/enlist/
COPY --from=build /out/files/usr/bin/enlist /usr/bin/
LABEL org.opencontainers.image.title="Enlist" \
      org.opencontainers.image.description="Emergency number lists for 5G AMFs" \
      org.opencontainers.image.version="0.4.0" \
      org.opencontainers.image.licenses="Apache-2.0"
USER 65532:65532
EXPOSE 50051 50052 9464
ENTRYPOINT ["/usr/bin/enlist"]
CMD ["serve"]
