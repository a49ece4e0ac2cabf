# Stands in for the official postgres image, as far as deploy/compose.yaml relies on it.
ARG BASE=debian:13-slim
FROM $BASE
RUN mkdir /etc/postgresql-common \
 && echo 'create_main_cluster = false' > /etc/postgresql-common/createcluster.conf \
 && apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      -o Dpkg::Options::=--force-confold postgresql-17 \
 && install -d -m 700 -o postgres /var/lib/postgresql/data
COPY start.sh /
ENV PATH=/usr/lib/postgresql/17/bin:/usr/bin PGDATA=/var/lib/postgresql/data
USER postgres
STOPSIGNAL SIGINT
CMD ["bash", "/start.sh"]
