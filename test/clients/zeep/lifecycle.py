"""zeep builds itself from the proxy's WSDL, and takes an object through its life, plain and by MTOM."""
import base64
import os
import sys

import requests
import zeep

base, user, password = sys.argv[1:]
session = requests.Session()
session.auth = (user, password)
session.trust_env = False

FORMAT = "info:fedora/fedora-system:FOXML-1.1"
# zeep trims line ends off an attachment, so the content has none at its ends.
CONTENT = b"[" + os.urandom(300_000) + b"]"
FOXML = f"""<digitalObject xmlns="info:fedora/fedora-system:def/foxml#" VERSION="1.1">
<objectProperties><property NAME="info:fedora/fedora-system:def/model#label" VALUE="Æbelø &amp; beyond"/></objectProperties>
<datastream ID="OBJ" CONTROL_GROUP="M"><datastreamVersion ID="OBJ.0" MIMETYPE="image/png">
<binaryContent>{base64.b64encode(CONTENT).decode()}</binaryContent>
</datastreamVersion></datastream></digitalObject>""".encode()


def service(path):
    return zeep.Client(f"{base}/{path}", transport=zeep.Transport(session=session)).service


def lifecycle(access, management):
    assert access.describeRepository().repositoryVersion == "3.8.1"
    pid = management.ingest(FOXML, FORMAT, "by zeep")
    assert access.getObjectProfile(pid).objLabel == "Æbelø & beyond"
    assert access.getDatastreamDissemination(pid, "OBJ").stream == CONTENT
    assert management.getDatastream(pid, "OBJ").size == len(CONTENT)
    assert management.validate(pid).valid
    assert len(access.listMethods(pid)) == 4
    query = {"conditions": {"condition": [{"property": "pid", "operator": "eq", "value": pid}]}}
    assert [found.pid for found in access.findObjects({"item": ["pid"]}, 5, query).resultList.objectFields] == [pid]

    exported = management.export(pid, FORMAT, "archive")
    management.purgeObject(pid, "to restore it", False)
    try:
        access.getObjectProfile(pid)
        sys.exit("a purged object has a profile")
    except zeep.exceptions.Fault as fault:
        assert pid in fault.message
    assert management.ingest(exported, FORMAT, "restored") == pid
    assert access.getDatastreamDissemination(pid, "OBJ").stream == CONTENT
    management.purgeObject(pid, "done", False)


lifecycle(service("services/access?wsdl"), service("wsdl?api=API-M"))
lifecycle(service("services/accessMTOM?wsdl"), service("services/managementMTOM?wsdl"))
