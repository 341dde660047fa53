<?xml version="1.0" encoding="UTF-8"?>
<foxml:digitalObject xmlns:foxml="info:fedora/fedora-system:def/foxml#" VERSION="1.1" PID="sample:chart">
  <foxml:objectProperties>
    <foxml:property NAME="info:fedora/fedora-system:def/model#state" VALUE="Active"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#label" VALUE="Harbour chart"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#ownerId" VALUE="fedoraAdmin"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#createdDate" VALUE="2014-05-06T09:30:00.000Z"/>
  </foxml:objectProperties>
  <foxml:datastream ID="RELS-EXT" CONTROL_GROUP="X">
    <foxml:datastreamVersion ID="RELS-EXT.0" LABEL="Relationships" MIMETYPE="application/rdf+xml">
      <foxml:xmlContent>
        <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
            xmlns:model="info:fedora/fedora-system:def/model#"
            xmlns:rel="info:fedora/fedora-system:def/relations-external#">
          <rdf:Description rdf:about="info:fedora/sample:chart">
            <model:hasModel rdf:resource="info:fedora/islandora:sp_large_image_cmodel"/>
            <rel:isMemberOfCollection rdf:resource="info:fedora/sample:collection"/>
          </rdf:Description>
        </rdf:RDF>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>
  <foxml:datastream ID="OBJ" CONTROL_GROUP="M">
    <foxml:datastreamVersion ID="OBJ.0" LABEL="First survey" CREATED="2014-05-06T09:30:00.000Z" MIMETYPE="image/svg+xml">
      <foxml:contentDigest TYPE="SHA-256" DIGEST="none"/>
      <foxml:binaryContent>
        PHN2ZyB4bWxucz0iaHR0cDovL3d3dy53My5vcmcvMjAwMC9zdmciIHZpZXdCb3g9IjAgMCA5MCA1
        MCI+PHBhdGggZD0iTTAgMGg5MHY1MEgweiIgZmlsbD0iI2NkZSIvPjxwYXRoIGQ9Ik0wIDBoOTB2
        OVE0NSAzNCAwIDl6IiBmaWxsPSIjZGM5Ii8+PHRleHQgeD0iMTIiIHk9IjQyIiBmb250LXNpemU9
        IjEwIj43IGZhdGhvbXM8L3RleHQ+PC9zdmc+Cg==
      </foxml:binaryContent>
    </foxml:datastreamVersion>
    <foxml:datastreamVersion ID="OBJ.1" LABEL="Second survey" CREATED="2016-10-11T14:05:00.000Z" MIMETYPE="image/svg+xml">
      <foxml:contentDigest TYPE="SHA-256" DIGEST="none"/>
      <foxml:binaryContent>
        PHN2ZyB4bWxucz0iaHR0cDovL3d3dy53My5vcmcvMjAwMC9zdmciIHZpZXdCb3g9IjAgMCA5MCA1
        MCI+PHBhdGggZD0iTTAgMGg5MHY1MEgweiIgZmlsbD0iI2NkZSIvPjxwYXRoIGQ9Ik0wIDBoOTB2
        OVE0NSAzNCAwIDl6IiBmaWxsPSIjZGM5Ii8+PHRleHQgeD0iMTIiIHk9IjQyIiBmb250LXNpemU9
        IjEwIj45IGZhdGhvbXM8L3RleHQ+PC9zdmc+Cg==
      </foxml:binaryContent>
    </foxml:datastreamVersion>
  </foxml:datastream>
</foxml:digitalObject>
