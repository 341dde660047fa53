<?xml version="1.0" encoding="UTF-8"?>
<!-- The libraries of Fedora 6. Its own POM is the parent, so every version is the one that Fedora ships. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>org.fcrepo</groupId><artifactId>fcrepo</artifactId><version>6.5.1</version><relativePath/></parent>
  <artifactId>fcrepo3-proxy-demo</artifactId>
  <packaging>pom</packaging>
  <dependencies>
    <dependency><groupId>org.fcrepo</groupId><artifactId>fcrepo-http-api</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>org.fcrepo</groupId><artifactId>fcrepo-kernel-impl</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>org.fcrepo</groupId><artifactId>fcrepo-persistence-ocfl</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>org.fcrepo</groupId><artifactId>fcrepo-configs</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>org.fcrepo</groupId><artifactId>fcrepo-search-impl</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>ch.qos.logback</groupId><artifactId>logback-classic</artifactId></dependency>
    <dependency><groupId>org.glassfish.jersey.ext</groupId><artifactId>jersey-spring5</artifactId></dependency>
    <dependency><groupId>xml-apis</groupId><artifactId>xml-apis</artifactId><version>1.4.01</version></dependency>
    <dependency><groupId>com.zaxxer</groupId><artifactId>HikariCP</artifactId></dependency>
    <dependency><groupId>com.h2database</groupId><artifactId>h2</artifactId></dependency>
    <dependency><groupId>org.postgresql</groupId><artifactId>postgresql</artifactId></dependency>
    <dependency><groupId>org.mariadb.jdbc</groupId><artifactId>mariadb-java-client</artifactId></dependency>
    <dependency><groupId>org.springframework</groupId><artifactId>spring-web</artifactId></dependency>
    <dependency><groupId>org.springframework</groupId><artifactId>spring-aop</artifactId></dependency>
    <dependency><groupId>org.springframework</groupId><artifactId>spring-aspects</artifactId></dependency>
    <dependency><groupId>org.springframework</groupId><artifactId>spring-context</artifactId></dependency>
    <dependency><groupId>org.apache.httpcomponents</groupId><artifactId>httpclient</artifactId></dependency>
    <dependency><groupId>org.apache.activemq</groupId><artifactId>activemq-stomp</artifactId><version>${activemq.version}</version></dependency>
    <dependency><groupId>org.apache.activemq</groupId><artifactId>activemq-kahadb-store</artifactId><version>${activemq.version}</version></dependency>
  </dependencies>
</project>
