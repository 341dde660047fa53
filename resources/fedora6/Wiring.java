package demo;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.eventbus.AsyncEventBus;
import com.google.common.eventbus.EventBus;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.http.impl.conn.PoolingHttpClientConnectionManager;
import org.fcrepo.config.FedoraPropsConfig;
import org.fcrepo.http.api.ExternalContentHandlerFactory;
import org.fcrepo.http.api.ExternalContentPathValidator;
import org.fcrepo.kernel.api.auth.ACLHandle;
import org.fcrepo.kernel.api.rdf.RdfNamespaceRegistry;
import org.fcrepo.persistence.ocfl.RepositoryInitializationFilter;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.PropertySourcesPlaceholderConfigurer;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** The few beans that Fedora's libraries expect their web application to supply. */
@Configuration
@ComponentScan("org.fcrepo")
@EnableAsync
@EnableScheduling
public class Wiring {
  @Bean static PropertySourcesPlaceholderConfigurer settings() { return new PropertySourcesPlaceholderConfigurer(); }

  /** Rolls back transactions that have expired. */
  @Bean ThreadPoolTaskScheduler taskScheduler() { return new ThreadPoolTaskScheduler(); }

  /** Answers 503 while the OCFL root is being indexed. */
  @Bean RepositoryInitializationFilter untilIndexed() { return new RepositoryInitializationFilter(); }

  @Bean PoolingHttpClientConnectionManager outgoingConnections() { return new PoolingHttpClientConnectionManager(); }

  @Bean ExecutorService eventThreads(FedoraPropsConfig settings) { return Executors.newFixedThreadPool(settings.getEventBusThreads()); }

  @Bean EventBus eventBus(ExecutorService eventThreads) { return new AsyncEventBus(eventThreads); }

  /** Stays empty, as there is no access control, but every write clears its entry. */
  @Bean Cache<String, Optional<ACLHandle>> authHandleCache() { return Caffeine.newBuilder().build(); }

  @Bean(initMethod = "init")
  RdfNamespaceRegistry prefixes(FedoraPropsConfig settings) {
    var prefixes = new RdfNamespaceRegistry();
    prefixes.setConfigPath(settings.getNamespaceRegistry());
    return prefixes;
  }

  @Bean(initMethod = "init", destroyMethod = "shutdown")
  ExternalContentPathValidator allowList(FedoraPropsConfig settings) {
    var list = new ExternalContentPathValidator();
    list.setMonitorForChanges(true);
    list.setConfigPath(settings.getExternalContentAllowed());
    return list;
  }

  @Bean
  ExternalContentHandlerFactory externalContent(ExternalContentPathValidator allowList) {
    var handlers = new ExternalContentHandlerFactory();
    handlers.setValidator(allowList);
    return handlers;
  }
}
