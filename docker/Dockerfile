# From the root of the repository: docker build -f docker/Dockerfile -t discern .
ARG BUILD_IMAGE=maven:3.9-eclipse-temurin-17
ARG RUNTIME_IMAGE=eclipse-temurin:17-jre

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn -B -ntp -DskipTests -Dquick -Parchive -pl modules/cli -am package \
    && mkdir -p /opt/discern/plugins \
    && tar -xzf modules/cli/target/discern-*.tar.gz -C /opt/discern --strip-components=1

FROM ${RUNTIME_IMAGE}
RUN groupadd --gid 10001 discern \
    && useradd --uid 10001 --gid 10001 --home-dir /var/lib/discern --create-home discern
COPY --from=build /opt/discern /opt/discern
COPY docker/healthcheck /opt/discern/bin/healthcheck

# The server has no login. It listens on all of the container's addresses so that its port can be
# published; publish it on 127.0.0.1 only.
ENV PATH=/opt/discern/bin:$PATH \
    JAVA_OPTS=-XX:MaxRAMPercentage=70 \
    EXTRA_CLASSPATH=/opt/discern/plugins \
    DISCERN_HTTP_HOST=0.0.0.0 \
    DISCERN_HTTP_PORT=8080 \
    DISCERN_STATE_DIR=/var/lib/discern
USER 10001:10001
WORKDIR /var/lib/discern
VOLUME /var/lib/discern
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=90s CMD ["healthcheck"]
ENTRYPOINT ["discern"]
CMD ["run"]
