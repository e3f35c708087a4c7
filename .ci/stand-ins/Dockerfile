# Stand-ins for the public images, so that .ci/container needs no image registry. The image "debian"
# comes from debootstrap, and the context holds this machine's JDK and Maven, and the archive's jars.

# For eclipse-temurin.
FROM localhost/debian AS java
COPY java /opt/java
ENV JAVA_HOME=/opt/java PATH=/opt/java/bin:/usr/sbin:/usr/bin

# For maven. It downloads nothing, and finds the libraries in a repository that is mounted.
FROM java AS maven
COPY maven /opt/maven
RUN echo '<settings><localRepository>/repository</localRepository><offline>true</offline></settings>' \
    >/opt/maven/conf/settings.xml
ENV PATH=/opt/maven/bin:$PATH

# For apache/kafka.
FROM java AS kafka
COPY lib /opt/kafka/libs
COPY run-kafka /etc/kafka/docker/run
CMD ["/etc/kafka/docker/run"]
