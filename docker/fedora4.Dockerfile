# Fedora 4.7.5 with its file store and no login. It must be reachable by the proxy alone.

FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /build
# Fedora 4.7 takes the last two from a JDK that still had them.
RUN for artifact in \
    org.fcrepo:fcrepo-webapp:4.7.5:war \
    org.eclipse.jetty:jetty-runner:9.4.57.v20241219:jar \
    javax.xml.bind:jaxb-api:2.3.1:jar \
    javax.activation:javax.activation-api:1.2.0:jar; \
  do mvn -q -B dependency:copy -Dartifact="$artifact" -DoutputDirectory=/build || exit 1; done
WORKDIR /build/webapp
RUN jar xf ../fcrepo-webapp-4.7.5.war && cp ../jaxb-api-*.jar ../javax.activation-api-*.jar WEB-INF/lib/ \
  && mv ../jetty-runner-*.jar ../jetty-runner.jar

FROM eclipse-temurin:17-jre
WORKDIR /opt/fedora4
COPY --from=build /build/jetty-runner.jar ./
COPY --from=build /build/webapp webapp
RUN install -d -o 1000 -g 1000 -m 700 /var/lib/fedora4
USER 1000:1000
VOLUME /var/lib/fedora4
WORKDIR /var/lib/fedora4
EXPOSE 8080 61613
CMD ["java", "-Xmx2g", \
  "--add-opens=java.base/java.lang=ALL-UNNAMED", "--add-opens=java.base/java.util=ALL-UNNAMED", \
  "-Dfcrepo.home=/var/lib/fedora4", \
  "-Dfcrepo.modeshape.configuration=classpath:/config/file-simple/repository.json", \
  "-Dfcrepo.dynamic.jms.port=61616", "-Dfcrepo.dynamic.stomp.port=61613", \
  "-jar", "/opt/fedora4/jetty-runner.jar", "--host", "0.0.0.0", "--port", "8080", "--path", "/fcrepo", "/opt/fedora4/webapp"]
