import javax.jms.Connection;
import javax.jms.Message;
import javax.jms.MessageConsumer;
import javax.jms.Session;
import javax.jms.TextMessage;
import org.apache.activemq.ActiveMQConnectionFactory;
import org.apache.activemq.broker.BrokerService;

/** "broker DIR OPENWIRE_PORT STOMP_PORT" runs an ActiveMQ. "subscribe OPENWIRE_PORT" listens as GSearch does. */
public class Subscriber {
  public static void main(String[] args) throws Exception {
    if (args[0].equals("broker")) broker(args[1], args[2], args[3]);
    else subscribe(args[1]);
  }

  static void broker(String folder, String openWire, String stomp) throws Exception {
    BrokerService broker = new BrokerService();
    broker.setDataDirectory(folder);
    broker.setUseJmx(false);
    broker.addConnector("tcp://127.0.0.1:" + openWire);
    broker.addConnector("stomp://127.0.0.1:" + stomp);
    broker.start();
    System.out.println("ready");
    broker.waitUntilStopped();
  }

  static void subscribe(String port) throws Exception {
    String url = "failover:(tcp://127.0.0.1:" + port + ")?maxReconnectDelay=500";
    Connection connection = new ActiveMQConnectionFactory(url).createConnection();
    connection.setClientID("indexer");
    Session session = connection.createSession(false, Session.AUTO_ACKNOWLEDGE);
    MessageConsumer consumer = session.createDurableSubscriber(session.createTopic("fedora.apim.update"), "updates");
    connection.start();
    System.out.println("ready");
    for (Message message; (message = consumer.receive()) != null; ) {
      String title = ((TextMessage) message).getText().replaceAll("(?s).*<title type=\"text\">(\\w+)<.*", "$1");
      System.out.println(title + " " + message.getStringProperty("methodName") + " " + message.getStringProperty("pid"));
    }
  }
}
