"""An object's whole life through eulfedora. Usage: lifecycle.py BASE_URL USER PASSWORD"""

import hashlib
import io
import sys

from eulfedora.models import DigitalObject, FileDatastream, Relation, XmlDatastream
from eulfedora.rdfns import relsext
from eulfedora.server import Repository
from eulfedora.util import RequestFailed, datetime_to_fedoratime
from eulfedora.xml import NewPids
from eulxml import xmlmap
from rdflib import Graph, Literal, URIRef

TITLE = "Žluťoučký kůň & 東京"
MODEL = "info:fedora/eulfedora:Scan"
SHELF = URIRef("http://example.org/terms#shelf")
FIRST = bytes(range(256)) * 300
SECOND = FIRST[::-1] + b"\r\n"


class Note(xmlmap.XmlObject):
    ROOT_NAME = "note"
    text = xmlmap.StringField("text")


class Scan(DigitalObject):
    default_pidspace = "eulfedora"
    CONTENT_MODELS = [MODEL]
    collection = Relation(relsext.isMemberOfCollection, type=DigitalObject)
    image = FileDatastream("IMAGE", "Master", defaults={"mimetype": "image/tiff", "versionable": True})
    note = XmlDatastream("NOTE", "Note", Note, defaults={"control_group": "X", "versionable": True})
    ocr = FileDatastream("OCR", "Text", defaults={"mimetype": "text/plain"})


def check(what, actual, expected):
    if actual != expected:
        raise AssertionError(f"{what}: expected {expected!r:.300}, got {actual!r:.300}")
    print("ok", what)


def refusal(call):
    """The status with which the server refuses a call, or None if it does not."""
    try:
        call()
    except RequestFailed as error:
        return error.code
    return None


def md5(data):
    return hashlib.md5(data).hexdigest()


def content(repo, pid, dsid, **options):
    return repo.api.getDatastreamDissemination(pid, dsid, **options).content


def create_collection(repo):
    """The client always ingests FOXML; with no PID in it, the server picks one."""
    pid = repo.ingest(
        '<digitalObject xmlns="info:fedora/fedora-system:def/foxml#" VERSION="1.1"><objectProperties>'
        '<property NAME="info:fedora/fedora-system:def/model#label" VALUE="Scans"/>'
        "</objectProperties></digitalObject>"
    )
    collection = repo.get_object(pid.decode())
    check("ingest without a PID", collection.label, "Scans")
    check("default DC", collection.dc.content.identifier, collection.pid)
    return collection


def create(repo, collection):
    answer = repo.api.getNextPID(numPIDs=2, namespace="eulfedora")
    reserved = set(xmlmap.load_xmlobject_from_string(answer.content, NewPids).pids)
    check("two distinct PIDs", [pid.split(":")[0] for pid in reserved], ["eulfedora"] * 2)

    new = repo.get_object(type=Scan)
    new.label = TITLE
    new.owner = "curator"
    new.dc.content.title = TITLE
    new.note.content.text = TITLE
    new.image.content = io.BytesIO(FIRST)
    new.image.checksum = md5(FIRST)
    new.collection = collection
    new.save("first ingest")
    check("reserved PIDs are not reused", new.pid in reserved, False)

    scan = repo.get_object(new.pid, type=Scan)
    check("profile", (scan.label, scan.owner, scan.state), (TITLE, "curator", "A"))
    check("datastreams", sorted(scan.ds_list), ["DC", "IMAGE", "NOTE", "RELS-EXT"])
    check("DC", (scan.dc.content.title, scan.dc.content.identifier), (TITLE, scan.pid))
    check("inline XML", (scan.note.control_group, scan.note.content.text), ("X", TITLE))
    check("content model", scan.has_requisite_content_models, True)
    check("collection", scan.collection.pid, collection.pid)
    image = scan.image
    check("uploaded content", b"".join(image.get_chunked_content()), FIRST)
    check("image profile", (image.control_group, image.mimetype, image.size), ("M", "image/tiff", len(FIRST)))
    check("checksum", (image.checksum_type, image.checksum, image.validate_checksum()), ("MD5", md5(FIRST), True))
    return scan.pid


def change(repo, pid):
    scan = repo.get_object(pid, type=Scan)
    scan.label = TITLE + " (2)"
    scan.state = "I"
    scan.note.content.text = "second ✓"
    scan.image.content = io.BytesIO(SECOND)
    scan.image.checksum = md5(SECOND)
    scan.ocr.content = io.BytesIO(TITLE.encode())
    scan.ocr.checksum = md5(TITLE.encode())
    scan.save("rescan")

    scan = repo.get_object(pid, type=Scan)
    check("new label and state", (scan.label, scan.state), (TITLE + " (2)", "I"))
    check("modification date", scan.modified > scan.created, True)
    check("new inline XML", scan.note.content.text, "second ✓")
    check("added datastream", content(repo, pid, "OCR"), TITLE.encode())

    scan.image.content = io.BytesIO(b"damaged in transit")
    scan.image.checksum = md5(FIRST)
    check("wrong checksum refused", refusal(scan.image.save), 500)
    check("new content survives the refusal", content(repo, pid, "IMAGE"), SECOND)

    part = repo.api.getDatastreamDissemination(pid, "IMAGE", rqst_headers={"Range": "bytes=10-19"})
    check("range", (part.status_code, part.content), (206, SECOND[10:20]))
    head = repo.api.getDatastreamDissemination(pid, "IMAGE", head=True)
    check("ETag", head.headers["ETag"], md5(SECOND))


def read_history(repo, pid):
    scan = repo.get_object(pid, type=Scan)
    versions = scan.image.history().versions
    check(
        "versions",
        [(version.version_id, version.checksum) for version in versions],
        [("IMAGE.1", md5(SECOND)), ("IMAGE.0", md5(FIRST))],
    )
    then = versions[1].created
    check("object history", {version.created for version in versions} <= set(scan.history), True)
    old = scan.getDatastreamObject("IMAGE", as_of_date=then)
    check("old content", (b"".join(old.get_chunked_content()), old.size), (FIRST, len(FIRST)))
    old_note = xmlmap.load_xmlobject_from_string(content(repo, pid, "NOTE", asOfDateTime=then), Note)
    check("old inline XML", old_note.text, TITLE)
    check(
        "audit trail",
        sorted((record.action, record.component or "", record.message) for record in scan.audit_trail.records),
        [
            ("addDatastream", "OCR", "rescan"),
            ("ingest", "", "first ingest"),
            ("modifyDatastreamByReference", "IMAGE", "rescan"),
            ("modifyDatastreamByValue", "NOTE", "rescan"),
            ("modifyObject", "", "rescan"),
        ],
    )


def relate(repo, pid):
    scan = repo.get_object(pid, type=Scan)
    check("add relationship", scan.add_relationship(SHELF, "Półka 7"), True)
    check("RELS-EXT", list(scan.rels_ext.content.objects(scan.uriref, SHELF)), [Literal("Półka 7")])
    check("modify relationship", scan.modify_relationship(SHELF, "Półka 7", "Półka 8"), True)
    graph = Graph().parse(data=repo.api.getRelationships(pid).content, format="xml")
    check("relationships", list(graph.objects(scan.uriref, SHELF)), [Literal("Półka 8")])
    check("purge relationship", scan.purge_relationship(SHELF, "Półka 8"), True)
    check("purge it again", scan.purge_relationship(SHELF, "Półka 8"), False)
    check("other relationships remain", scan.has_model(MODEL), True)


def restore(repo, pid):
    archive = repo.api.export(pid, context="archive").content
    check("purge before restoring", repo.purge_object(pid), True)
    repo.ingest(archive)
    scan = repo.get_object(pid, type=Scan)
    check("restored profile", (scan.label, scan.state), (TITLE + " (2)", "I"))
    check(
        "restored versions",
        [content(repo, pid, "IMAGE", asOfDateTime=version.created) for version in scan.image.history().versions],
        [SECOND, FIRST],
    )


def purge(repo, pid):
    image = repo.get_object(pid, type=Scan).image
    newest = datetime_to_fedoratime(image.created)
    check("purge a version", len(repo.api.purgeDatastream(pid, "IMAGE", startDT=newest, endDT=newest).json()), 1)
    check("the older version is current", content(repo, pid, "IMAGE"), FIRST)
    check("purge a datastream", len(repo.api.purgeDatastream(pid, "NOTE").json()), 2)
    check("purged datastream", refusal(lambda: content(repo, pid, "NOTE")), 404)
    check("purge the object", repo.purge_object(pid, "done"), True)
    check("purged object", refusal(lambda: repo.api.getObjectProfile(pid)), 404)
    check("purged content", refusal(lambda: content(repo, pid, "IMAGE")), 404)


def main(base_url, user, password):
    repo = Repository(base_url + "/", user, password)
    collection = create_collection(repo)
    pid = create(repo, collection)
    for step in (change, read_history, relate, restore, purge):
        step(repo, pid)
    check("purge the collection", repo.purge_object(collection.pid), True)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
