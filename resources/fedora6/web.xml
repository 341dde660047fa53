<?xml version="1.0" encoding="UTF-8"?>
<web-app xmlns="http://xmlns.jcp.org/xml/ns/javaee" version="3.1" metadata-complete="true">
  <absolute-ordering/> <!-- No jar is searched for initialisers. -->
  <context-param>
    <param-name>contextClass</param-name>
    <param-value>org.springframework.web.context.support.AnnotationConfigWebApplicationContext</param-value>
  </context-param>
  <context-param><param-name>contextConfigLocation</param-name><param-value>demo.Wiring demo.Events</param-value></context-param>
  <listener><listener-class>org.springframework.web.context.ContextLoaderListener</listener-class></listener>
  <listener><listener-class>org.springframework.web.context.request.RequestContextListener</listener-class></listener>

  <filter><filter-name>untilIndexed</filter-name><filter-class>org.springframework.web.filter.DelegatingFilterProxy</filter-class></filter>
  <filter-mapping><filter-name>untilIndexed</filter-name><servlet-name>api</servlet-name></filter-mapping>

  <servlet>
    <servlet-name>api</servlet-name>
    <servlet-class>org.glassfish.jersey.servlet.ServletContainer</servlet-class>
    <init-param><param-name>javax.ws.rs.Application</param-name><param-value>org.fcrepo.http.commons.FedoraApplication</param-value></init-param>
    <load-on-startup>1</load-on-startup>
  </servlet>
  <servlet-mapping><servlet-name>api</servlet-name><url-pattern>/rest/*</url-pattern></servlet-mapping>
</web-app>
