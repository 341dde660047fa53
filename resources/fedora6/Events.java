package demo;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.eventbus.EventBus;
import com.google.common.eventbus.Subscribe;
import java.io.File;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import javax.jms.Connection;
import javax.jms.JMSException;
import javax.jms.MessageProducer;
import javax.jms.Session;
import org.apache.activemq.ActiveMQConnectionFactory;
import org.apache.activemq.broker.BrokerService;
import org.fcrepo.config.FedoraPropsConfig;
import org.fcrepo.kernel.api.observer.Event;
import org.fcrepo.kernel.api.observer.EventType;

/**
 * Stands in for the module fcrepo-jms, which Maven Central lacks. Fedora itself decides which events
 * there are; this class only starts a broker and sends each of them to the topic, in the same shape.
 */
public class Events implements AutoCloseable {
  private static final String PROV = "http://www.w3.org/ns/prov#";
  private final BrokerService broker = new BrokerService();
  private final Connection connection;
  private final Session session;
  private final MessageProducer topic;

  public Events(FedoraPropsConfig settings, EventBus bus) throws Exception {
    broker.setUseJmx(false);
    // Each proxy that a test throws away leaves a subscription, for which the broker would keep every later event.
    broker.setOfflineDurableSubscriberTimeout(180_000);
    broker.setOfflineDurableSubscriberTaskSchedule(30_000);
    broker.setUseShutdownHook(false);
    broker.setDataDirectoryFile(new File(settings.getActiveMqDirectory()));
    broker.addConnector("tcp://127.0.0.1:" + settings.getJmsPort());
    broker.addConnector("stomp://127.0.0.1:" + settings.getStompPort());
    broker.start();
    connection = new ActiveMQConnectionFactory(broker.getVmConnectorURI()).createConnection();
    session = connection.createSession(false, Session.AUTO_ACKNOWLEDGE);
    topic = session.createProducer(session.createTopic(settings.getJmsDestinationName()));
    bus.register(this);
  }

  @Subscribe
  public void send(Event event) throws JMSException {
    var headers = new LinkedHashMap<String, Object>();
    headers.put("identifier", event.getPath());
    headers.put("baseURL", event.getBaseUrl());
    headers.put("eventID", event.getEventID());
    headers.put("eventType", kinds(event, EventType::getType, ","));
    headers.put("resourceType", String.join(",", event.getResourceTypes()));
    headers.put("timestamp", event.getDate().toEpochMilli());
    headers.put("user", event.getUserID());
    if (event.getUserAgent() != null) headers.put("userAgent", event.getUserAgent());
    var message = session.createTextMessage(activity(event));
    for (var header : headers.entrySet()) message.setObjectProperty("org.fcrepo.jms." + header.getKey(), header.getValue());
    topic.send(message);
  }

  private static String kinds(Event event, Function<EventType, String> spelling, String separator) {
    return event.getTypes().stream().map(spelling).collect(Collectors.joining(separator));
  }

  /** The event as an Activity Streams document. */
  private static String activity(Event event) {
    var json = JsonNodeFactory.instance.objectNode().put("id", event.getEventID());
    var kinds = json.putArray("type");
    event.getTypes().forEach(kind -> kinds.add(kind.getTypeAbbreviated()));
    json.put("name", kinds(event, EventType::getName, ", ")).put("published", event.getDate().toString());

    var actors = json.putArray("actor");
    actors.addObject().put("type", "Person").put("id", String.valueOf(event.getUserURI()));
    if (event.getUserAgent() != null) actors.addObject().put("type", "Application").put("name", event.getUserAgent());

    var resource = json.putObject("object");
    var types = new LinkedHashSet<>(event.getResourceTypes());
    types.add(PROV + "Entity");
    types.forEach(resource.putArray("type")::add);
    resource.put("id", event.getBaseUrl() + event.getPath()).put("isPartOf", event.getBaseUrl());

    json.putArray("@context").add("https://www.w3.org/ns/activitystreams#").addObject()
        .put("prov", PROV).put("dcterms", "http://purl.org/dc/terms/").put("type", "@type").put("id", "@id")
        .putObject("isPartOf").put("@id", "dcterms:isPartOf").put("@type", "@id");
    return json.toString();
  }

  @Override
  public void close() throws Exception {
    connection.close();
    broker.stop();
  }
}
