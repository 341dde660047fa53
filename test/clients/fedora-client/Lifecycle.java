import static com.yourmediashelf.fedora.client.FedoraClient.*;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.hp.hpl.jena.rdf.model.ModelFactory;
import com.yourmediashelf.fedora.client.FedoraClient;
import com.yourmediashelf.fedora.client.FedoraClientException;
import com.yourmediashelf.fedora.client.FedoraCredentials;
import com.yourmediashelf.fedora.client.request.FedoraRequest;
import com.yourmediashelf.fedora.generated.management.DatastreamProfile;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Random;

/** An object's whole life through the MediaShelf fedora-client. */
public final class Lifecycle {
  private static final String TITLE = "Žluťoučký kůň & 東京";
  private static final String SHELF = "http://example.org/terms#shelf";
  private static final String MEMBER_OF = "info:fedora/fedora-system:def/relations-external#isMemberOf";
  private static final byte[] FIRST = noise(70_000);
  private static final byte[] SECOND = noise(90_000);

  public static void main(String[] args) throws Exception {
    if (args.length != 3) {
      System.err.println("usage: Lifecycle BASE_URL USER PASSWORD");
      System.exit(2);
    }
    FedoraRequest.setDefaultClient(new FedoraClient(new FedoraCredentials(args[0], args[1], args[2])));
    check("version", describeRepository().execute().getRepositoryVersion(), "3.8.1");
    String pid = create();
    addDatastreams(pid);
    change(pid);
    readHistory(pid);
    relate(pid);
    restore(pid);
    purge(pid);
  }

  private static String create() throws Exception {
    String pid = getNextPID().namespace("java").execute().getPid();
    check("next PID", pid.matches("java:\\d+"), true);
    var created = ingest(pid).label(TITLE).ownerId("curator").logMessage("first ingest").execute();
    check("ingest without FOXML", List.of(created.getStatus(), created.getPid()), List.of(201, pid));
    check("location", created.getLocation().getPath().endsWith("/objects/" + pid), true);
    var profile = getObjectProfile(pid).execute();
    check("profile", List.of(profile.getLabel(), profile.getOwnerId(), profile.getState()), List.of(TITLE, "curator", "A"));

    String assigned = ingest().namespace("java").execute().getPid();
    check("the server assigns another PID", assigned.startsWith("java:") && !assigned.equals(pid), true);
    check("purge the spare object", status(purgeObject(assigned)), 200);
    return pid;
  }

  private static void addDatastreams(String pid) throws Exception {
    var image = addDatastream(pid, "IMAGE").controlGroup("M").mimeType("image/tiff").dsLabel(TITLE)
        .checksumType("SHA-256").checksum(sha256(FIRST)).content(stream(FIRST)).execute().getDatastreamProfile();
    check("managed profile",
        List.of(image.getDsVersionID(), image.getDsLabel(), image.getDsSize().intValue(), image.getDsChecksum()),
        List.of("IMAGE.0", TITLE, FIRST.length, sha256(FIRST)));
    check("binary content", bytes(getDatastreamDissemination(pid, "IMAGE")), FIRST);

    var note = addDatastream(pid, "NOTE").mimeType("text/xml").content(stream("<note>東京</note>".getBytes(UTF_8)))
        .execute().getDatastreamProfile();
    check("inline by default", note.getDsControlGroup(), "X");
    check("inline content", text(getDatastreamDissemination(pid, "NOTE")).strip(), "<note>東京</note>");
    check("inline size", note.getDsSize().intValue(), bytes(getDatastreamDissemination(pid, "NOTE")).length);

    Path file = Files.writeString(Files.createTempFile("lifecycle", ".txt"), TITLE);
    file.toFile().deleteOnExit();
    String location = upload(file.toFile()).execute().getUploadLocation();
    addDatastream(pid, "TEXT").controlGroup("M").mimeType("text/plain").dsLocation(location).execute();
    check("uploaded content", text(getDatastreamDissemination(pid, "TEXT")), TITLE);

    check("list", listDatastreams(pid).execute().getDatastreams().stream().map(ds -> ds.getDsid()).sorted().toList(),
        List.of("DC", "IMAGE", "NOTE", "TEXT"));
    check("list with profiles",
        getDatastreams(pid).execute().getDatastreamProfiles().stream().map(ds -> ds.getDsVersionID()).sorted().toList(),
        List.of("DC1.0", "IMAGE.0", "NOTE.0", "TEXT.0"));
  }

  private static void change(String pid) throws Exception {
    check("wrong checksum refused", status(modifyDatastream(pid, "IMAGE").mimeType("image/tiff")
        .checksumType("SHA-256").checksum(sha256(FIRST)).content(stream(SECOND))), 500);
    check("the refusal changes nothing", bytes(getDatastreamDissemination(pid, "IMAGE")), FIRST);

    var seen = getDatastream(pid, "IMAGE").execute().getLastModifiedDate();
    modifyDatastream(pid, "IMAGE").mimeType("image/tiff").lastModifiedDate(seen)
        .checksumType("SHA-256").checksum(sha256(SECOND)).content(stream(SECOND)).execute();
    check("new content", bytes(getDatastreamDissemination(pid, "IMAGE")), SECOND);
    check("checksum", getDatastream(pid, "IMAGE").validateChecksum(true).execute().isChecksumValid(), true);
    check("stale datastream change", status(modifyDatastream(pid, "IMAGE").dsLabel("late").lastModifiedDate(seen)), 409);

    modifyDatastream(pid, "NOTE").mimeType("text/xml").content("<note>second</note>").execute();
    check("new inline content", text(getDatastreamDissemination(pid, "NOTE")).strip(), "<note>second</note>");

    seen = getObjectProfile(pid).execute().getLastModifiedDate();
    check("modify the object", status(modifyObject(pid).label(TITLE + " (2)").state("I").lastModifiedDate(seen)), 200);
    check("stale object change", status(modifyObject(pid).label("late").lastModifiedDate(seen)), 409);
    var profile = getObjectProfile(pid).execute();
    check("label and state", List.of(profile.getLabel(), profile.getState()), List.of(TITLE + " (2)", "I"));
  }

  private static void readHistory(String pid) throws Exception {
    var versions = versions(pid);
    check("newest first", versions.stream().map(DatastreamProfile::getDsVersionID).toList(), List.of("IMAGE.1", "IMAGE.0"));
    String then = date(versions.get(1));
    check("old content", bytes(getDatastreamDissemination(pid, "IMAGE").asOfDateTime(then)), FIRST);
    check("old profile", getDatastream(pid, "IMAGE").asOfDateTime(then).execute().getDatastreamProfile().getDsChecksum(),
        sha256(FIRST));
    check("not there yet", status(getDatastreamDissemination(pid, "TEXT").asOfDateTime(then)), 404);
    check("object history", getObjectHistory(pid).execute().getObjectChangeDate().contains(then), true);
    check("audit trail", text(getObjectXML(pid)).contains(">first ingest</audit:justification>"), true);
  }

  private static void relate(String pid) throws Exception {
    check("add a resource", text(addRelationship(pid).predicate(MEMBER_OF).object("info:fedora/java:scans")), "true");
    check("add a literal", text(addRelationship(pid).predicate(SHELF).object("Półka 7", true)), "true");
    check("resource", related(pid, MEMBER_OF), List.of("info:fedora/java:scans"));
    check("literal", related(pid, SHELF), List.of("Półka 7"));
    check("purge the literal", text(purgeRelationship(pid).predicate(SHELF).object("Półka 7", true)), "true");
    check("purged literal", related(pid, SHELF), List.of());
  }

  private static void restore(String pid) throws Exception {
    byte[] archive = bytes(export(pid).context("archive"));
    var dates = versions(pid).stream().map(Lifecycle::date).toList();
    check("purge before restoring", status(purgeObject(pid)), 200);
    check("ingest the export", ingest(pid).content(stream(archive)).execute().getPid(), pid);
    check("restored dates", versions(pid).stream().map(Lifecycle::date).toList(), dates);
    check("restored content", bytes(getDatastreamDissemination(pid, "IMAGE")), SECOND);
    check("restored relationship", related(pid, MEMBER_OF), List.of("info:fedora/java:scans"));
  }

  private static void purge(String pid) throws Exception {
    String newest = date(versions(pid).get(0));
    check("purge a version", purgeDatastream(pid, "IMAGE").startDT(newest).endDT(newest).execute().getPurgedDates().size(), 1);
    check("the older version is current", bytes(getDatastreamDissemination(pid, "IMAGE")), FIRST);
    check("purge a datastream", purgeDatastream(pid, "NOTE").execute().getPurgedDates().size(), 2);
    check("purged datastream", status(getDatastream(pid, "NOTE")), 404);
    check("purge the object", status(purgeObject(pid)), 200);
    check("purged object", status(getObjectProfile(pid)), 404);
    check("purged content", status(getDatastreamDissemination(pid, "IMAGE")), 404);
  }

  private static List<DatastreamProfile> versions(String pid) throws Exception {
    return getDatastreamHistory(pid, "IMAGE").execute().getDatastreamProfile().getDatastreamProfile();
  }

  private static String date(DatastreamProfile version) {
    return version.getDsCreateDate().toXMLFormat();
  }

  private static List<String> related(String pid, String predicate) throws Exception {
    var graph = ModelFactory.createDefaultModel().read(stream(bytes(getRelationships(pid).predicate(predicate))), null);
    return graph.listObjects().toList().stream().map(Object::toString).toList();
  }

  private static int status(FedoraRequest<?> request) {
    try {
      var response = request.execute();
      response.close();
      return response.getStatus();
    } catch (FedoraClientException refusal) {
      return refusal.getStatus();
    }
  }

  private static byte[] bytes(FedoraRequest<?> request) throws Exception {
    try (InputStream body = request.execute().getEntityInputStream()) {
      return body.readAllBytes();
    }
  }

  private static String text(FedoraRequest<?> request) throws Exception {
    return new String(bytes(request), UTF_8);
  }

  private static InputStream stream(byte[] content) {
    return new ByteArrayInputStream(content);
  }

  private static byte[] noise(int length) {
    byte[] content = new byte[length];
    new Random(length).nextBytes(content);
    return content;
  }

  private static String sha256(byte[] content) throws Exception {
    return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(content));
  }

  private static void check(String what, byte[] actual, byte[] expected) throws Exception {
    check(what, actual.length + " bytes, " + sha256(actual), expected.length + " bytes, " + sha256(expected));
  }

  private static void check(String what, Object actual, Object expected) {
    if (!Objects.equals(actual, expected)) {
      throw new AssertionError(what + ": expected " + expected + ", got " + actual);
    }
    System.out.println("ok " + what);
  }
}
