openapi: 3.1.0
info:
  title: fcrepo3-proxy
  version: 0.1.0
  summary: The REST API of Fedora Commons 3.8.1, stored in the store.
  description: >-
    Parameters go in the query string, and only searches and the LITE URLs take a form body;
    unknown parameters are ignored. Below `/objects`, a POST may name the method that it stands for in
    `X-HTTP-Method-Override` or `_method`.
    Booleans may be in any letter case. A refused write changes nothing. The statuses 502, 503 and
    504 are the proxy's own: they report trouble with the store, not with the request.
  license:
    name: Apache License 2.0
    identifier: Apache-2.0
servers:
  - url: /
tags:
  - { name: Repository, description: "The repository, the caller and temporary uploads." }
  - { name: Objects, description: "Whole objects and their properties." }
  - { name: Datastreams, description: "Content, its properties and its versions." }
  - { name: Relationships, description: "Single triples in RELS-EXT and RELS-INT." }
  - { name: Search, description: "findObjects, the resource index and OAI-PMH." }
  - { name: Methods, description: "What content models give to their objects, and ask of them." }
  - { name: LITE, description: "The short URLs that are older than REST." }
  - { name: SOAP, description: "API-A and API-M over SOAP 1.1. Their WSDL describes the operations." }
  - { name: Proxy, description: "Calls that Fedora 3 does not have." }

paths:
  /fedora/index.html:
    get:
      operationId: startPage
      tags: [Repository]
      summary: Show the start page
      security: [{}, { basic: [] }]
      responses:
        "200":
          description: A page that describes the repository. `/fedora/` gives it too.
          content: { "text/html": {} }
        "403": { $ref: "#/components/responses/Forbidden" }

  /fedora/objects/application.wadl:
    get:
      operationId: wadl
      tags: [Repository]
      summary: Describe the REST API in WADL
      security: [{}, { basic: [] }]
      responses:
        "200":
          description: The calls below `/objects`. The parameter `_wadl` on any of them gives this too.
          content: { "application/xml": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }

  /fedora/describe:
    get:
      operationId: describeRepository
      tags: [Repository]
      summary: Describe the repository
      security: [{}, { basic: [] }]
      parameters:
        - name: xml
          in: query
          description: Answer in XML instead of HTML.
          schema: { type: boolean, default: false }
      responses:
        "200":
          description: >-
            A `fedoraRepository` document with the name, base URL, PID namespace and version, which
            is `3.8.1`.
          content:
            text/xml: {}
            text/html: {}
        "500": { $ref: "#/components/responses/Failed" }
    post:
      operationId: describeRepositoryByForm
      tags: [Repository]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/user:
    get:
      operationId: getUser
      tags: [Repository]
      summary: Show who is logged in
      security: [{ basic: [] }]
      responses:
        "200":
          description: >-
            A `user` document with the caller's attributes. Roles appear as both `role` and
            `fedoraRole`.
          content:
            text/xml: {}
        "401": { $ref: "#/components/responses/Unauthorized" }
        "500": { $ref: "#/components/responses/Failed" }
    post:
      operationId: getUserByForm
      tags: [Repository]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/upload:
    post:
      operationId: upload
      tags: [Repository]
      summary: Hold a file for a later call
      description: >-
        Give the answer as a `dsLocation`, or as the `REF` of a `contentLocation` in FOXML. The file
        expires after a few minutes.
      security: [{ basic: [] }]
      requestBody: { $ref: "#/components/requestBodies/Upload" }
      responses:
        "202":
          description: A reference to the file, with no line end.
          content:
            text/plain:
              schema: { type: string, pattern: "^uploaded://[0-9]+$" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "500": { $ref: "#/components/responses/Failed" }

  /fedora/objects/nextPID:
    post:
      operationId: getNextPID
      tags: [Objects]
      summary: Reserve PIDs
      security: [{ basic: [] }]
      parameters:
        - name: numPIDs
          in: query
          description: How many to reserve. Less than 1 means 1.
          schema: { type: integer, default: 1 }
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/format"
      responses:
        "200":
          description: A `pidList` document.
          content:
            text/xml: {}
            text/html: {}
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/new:
    post:
      operationId: ingestNew
      tags: [Objects]
      summary: Create an object without naming it
      description: >-
        The PID is the one in the document, or else a generated one. Without a document the object
        is made from `label`, `ownerId` and `state`, and has only DC.
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/label"
        - $ref: "#/components/parameters/ownerId"
        - $ref: "#/components/parameters/ingestState"
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/foxmlFormat"
        - $ref: "#/components/parameters/encoding"
        - $ref: "#/components/parameters/ignoreMime"
        - $ref: "#/components/parameters/logMessage"
      requestBody: { $ref: "#/components/requestBodies/Foxml" }
      responses:
        "201": { $ref: "#/components/responses/Ingested" }
        "400": { $ref: "#/components/responses/InvalidDocument" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "415": { $ref: "#/components/responses/UnsupportedMediaType" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}:
    parameters:
      - $ref: "#/components/parameters/pid"
    post:
      operationId: ingest
      tags: [Objects]
      summary: Create an object with this PID
      description: >-
        A PID in the document must be the same. Without a document the object is made from `label`,
        `ownerId` and `state`, and has only DC. The PID of a purged object can be used again.
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/label"
        - $ref: "#/components/parameters/ownerId"
        - $ref: "#/components/parameters/ingestState"
        - $ref: "#/components/parameters/namespace"
        - $ref: "#/components/parameters/foxmlFormat"
        - $ref: "#/components/parameters/encoding"
        - $ref: "#/components/parameters/ignoreMime"
        - $ref: "#/components/parameters/logMessage"
      requestBody: { $ref: "#/components/requestBodies/Foxml" }
      responses:
        "201": { $ref: "#/components/responses/Ingested" }
        "400": { $ref: "#/components/responses/InvalidDocument" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "415": { $ref: "#/components/responses/UnsupportedMediaType" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    get:
      operationId: getObjectProfile
      tags: [Objects]
      summary: Read an object's properties
      description: Properties and content models have no history, so `asOfDateTime` does not change them.
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/asOfDateTime"
      responses:
        "200":
          description: An `objectProfile` document.
          content:
            text/xml: {}
            text/html: {}
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    put:
      operationId: modifyObject
      tags: [Objects]
      summary: Change an object's properties
      description: Omitted properties stay. An audit record is added even if nothing changes.
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/label"
        - $ref: "#/components/parameters/ownerId"
        - name: state
          in: query
          description: The object's new state.
          schema: { $ref: "#/components/schemas/State" }
        - $ref: "#/components/parameters/logMessage"
        - $ref: "#/components/parameters/lastModifiedDate"
      responses:
        "200": { $ref: "#/components/responses/Changed" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "409": { $ref: "#/components/responses/Conflict" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    delete:
      operationId: purgeObject
      tags: [Objects]
      summary: Remove an object for good
      security: [{ basic: [] }]
      parameters:
        - name: logMessage
          in: query
          description: Why the object is removed.
          schema: { type: string }
      responses:
        "200": { $ref: "#/components/responses/Changed" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/versions:
    parameters:
      - $ref: "#/components/parameters/pid"
    get:
      operationId: getObjectHistory
      tags: [Objects]
      summary: List the dates on which an object changed
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/format"
      responses:
        "200":
          description: >-
            A `fedoraObjectHistory` document with the distinct dates of its datastream versions,
            oldest first.
          content:
            text/xml: {}
            text/html: {}
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/objectXML:
    parameters:
      - $ref: "#/components/parameters/pid"
    get:
      operationId: getObjectXML
      tags: [Objects]
      summary: Read an object as FOXML
      security: [{ basic: [] }]
      responses:
        "200":
          description: >-
            FOXML 1.1 with every version and the audit trail. Managed content appears as internal
            ids.
          content:
            text/xml: {}
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/export:
    parameters:
      - $ref: "#/components/parameters/pid"
    get:
      operationId: export
      tags: [Objects]
      summary: Export an object
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/foxmlFormat"
        - name: context
          in: query
          description: >-
            `public` and `migrate` point at managed content by URL; `archive` embeds it in Base64. Only
            `public` turns the placeholder host `local.fedora.server` in stored locations back into this
            server.
          schema: { type: string, enum: [public, migrate, archive], default: public }
        - $ref: "#/components/parameters/encoding"
      responses:
        "200":
          description: FOXML 1.1 with every version and the audit trail.
          content:
            text/xml: {}
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/datastreams:
    parameters:
      - $ref: "#/components/parameters/pid"
    get:
      operationId: listDatastreams
      tags: [Datastreams]
      summary: List an object's datastreams
      description: >-
        `dsState` and `validateChecksum` apply only with `profiles=true`, which needs a login.
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/asOfDateTime"
        - name: profiles
          in: query
          description: Give full profiles, not just id, label and type.
          schema: { type: boolean, default: false }
        - name: dsState
          in: query
          description: Only datastreams in this state.
          schema: { $ref: "#/components/schemas/State" }
        - $ref: "#/components/parameters/validateChecksum"
      responses:
        "200":
          description: An `objectDatastreams` document.
          content:
            text/xml: {}
            text/html: {}
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/datastreams/{dsID}:
    parameters:
      - $ref: "#/components/parameters/pid"
      - $ref: "#/components/parameters/dsID"
    get:
      operationId: getDatastream
      tags: [Datastreams]
      summary: Read a datastream's properties
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/asOfDateTime"
        - $ref: "#/components/parameters/validateChecksum"
      responses:
        "200":
          description: A `datastreamProfile` document.
          content:
            text/xml: {}
            text/html: {}
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    post:
      operationId: addDatastream
      tags: [Datastreams]
      summary: Add a datastream
      description: >-
        Content comes from the body or from `dsLocation`. If the datastream exists it is modified,
        with the defaults given here.
      security: [{ basic: [] }]
      parameters:
        - name: controlGroup
          in: query
          description: >-
            X is inline XML, M managed content, E external content that is fetched on each read, and R a
            redirect.
          schema: { type: string, enum: [X, M, E, R], default: X }
        - $ref: "#/components/parameters/dsLocation"
        - $ref: "#/components/parameters/dsLabel"
        - $ref: "#/components/parameters/mimeType"
        - $ref: "#/components/parameters/formatURI"
        - $ref: "#/components/parameters/altIDs"
        - $ref: "#/components/parameters/checksumType"
        - $ref: "#/components/parameters/checksum"
        - name: versionable
          in: query
          description: Whether later changes keep the version they follow.
          schema: { type: boolean, default: true }
        - name: dsState
          in: query
          description: The datastream's state.
          schema: { type: string, enum: [A, I, D], default: A }
        - $ref: "#/components/parameters/logMessage"
      requestBody: { $ref: "#/components/requestBodies/NewContent" }
      responses:
        "201":
          description: The `datastreamProfile` of the new version.
          headers:
            Location:
              description: The datastream's URL.
              schema: { type: string }
          content:
            text/xml: {}
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    put:
      operationId: modifyDatastream
      tags: [Datastreams]
      summary: Make a new version of a datastream
      description: >-
        Every call makes a version, which replaces the newest one if the datastream was not
        versionable before the call. Omitted content and properties carry over, except `altIDs`. In
        state D the call fails unless `dsState` is A or I.
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/dsLocation"
        - $ref: "#/components/parameters/dsLabel"
        - $ref: "#/components/parameters/mimeType"
        - $ref: "#/components/parameters/formatURI"
        - $ref: "#/components/parameters/altIDs"
        - $ref: "#/components/parameters/checksumType"
        - $ref: "#/components/parameters/checksum"
        - name: versionable
          in: query
          description: Whether later changes keep the version they follow.
          schema: { type: boolean }
        - name: dsState
          in: query
          description: The datastream's new state.
          schema: { $ref: "#/components/schemas/State" }
        - name: ignoreContent
          in: query
          description: Keep the current content even if there is a body.
          schema: { type: boolean, default: false }
        - $ref: "#/components/parameters/logMessage"
        - $ref: "#/components/parameters/lastModifiedDate"
      requestBody: { $ref: "#/components/requestBodies/ChangedContent" }
      responses:
        "200":
          description: The `datastreamProfile` of the new version.
          content:
            text/xml: {}
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "409": { $ref: "#/components/responses/Conflict" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    delete:
      operationId: purgeDatastream
      tags: [Datastreams]
      summary: Remove versions of a datastream for good
      description: >-
        Without bounds every version goes, and the datastream with them. The last version of DC
        cannot be purged.
      security: [{ basic: [] }]
      parameters:
        - name: startDT
          in: query
          description: The earliest version date to purge, inclusive.
          schema: { $ref: "#/components/schemas/Date" }
        - name: endDT
          in: query
          description: The latest version date to purge, inclusive.
          schema: { $ref: "#/components/schemas/Date" }
        - $ref: "#/components/parameters/logMessage"
      responses:
        "200":
          description: >-
            The dates of the purged versions. Empty if none matched or the datastream does not
            exist.
          content:
            application/json:
              schema: { type: array, items: { type: string, format: date-time } }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404":
          description: The object does not exist.
          content:
            text/plain:
              schema: { type: string }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/datastreams/{dsID}/history:
    parameters:
      - $ref: "#/components/parameters/pid"
      - $ref: "#/components/parameters/dsID"
    get:
      operationId: getDatastreamHistory
      tags: [Datastreams]
      summary: List a datastream's versions
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/format"
      responses:
        "200":
          description: A `datastreamHistory` document with one profile per version, newest first.
          content:
            text/xml: {}
            text/html: {}
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/datastreams/{dsID}/content:
    parameters:
      - $ref: "#/components/parameters/pid"
      - $ref: "#/components/parameters/dsID"
    get:
      operationId: getDatastreamDissemination
      tags: [Datastreams]
      summary: Read a datastream's content
      description: >-
        HEAD gives the same headers without the body. Inline and managed content honours a single
        `Range`, and the conditions `If-None-Match` and `If-Modified-Since`. `Content-Disposition`
        takes its file name from `downloadFilename` in RELS-INT, the label or the id, in that order.
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/asOfDateTime"
        - name: download
          in: query
          description: Send the content as an attachment.
          schema: { type: boolean, default: false }
        - $ref: "#/components/parameters/range"
        - $ref: "#/components/parameters/ifNoneMatch"
        - $ref: "#/components/parameters/ifModifiedSince"
      responses:
        "200": { $ref: "#/components/responses/Content" }
        "206": { $ref: "#/components/responses/PartialContent" }
        "304": { $ref: "#/components/responses/NotModified" }
        "307": { $ref: "#/components/responses/Redirect" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "416": { $ref: "#/components/responses/RangeNotSatisfiable" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/relationships:
    parameters:
      - $ref: "#/components/parameters/pid"
    get:
      operationId: getRelationships
      tags: [Relationships]
      summary: Read relationships
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/subject"
        - name: predicate
          in: query
          description: Only triples with this predicate.
          schema: { type: string }
        - name: format
          in: query
          description: The RDF syntax.
          schema: { type: string, enum: [rdf/xml, xml, n-triples, ntriples, turtle], default: rdf/xml }
      responses:
        "200":
          description: >-
            The matching triples. An object's own include its implicit model,
            `fedora-system:FedoraObject-3.0`. N-Triples is sent as `text/plain`.
          content:
            application/rdf+xml: {}
            text/plain: {}
            application/x-turtle: {}
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    delete:
      operationId: purgeRelationship
      tags: [Relationships]
      summary: Remove a relationship
      description: A change makes a new version of RELS-EXT or RELS-INT, but no audit record.
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/subject"
        - $ref: "#/components/parameters/predicate"
        - $ref: "#/components/parameters/object"
        - $ref: "#/components/parameters/isLiteral"
        - $ref: "#/components/parameters/datatype"
      responses:
        "200":
          description: Whether the triple was there to remove.
          content:
            text/plain:
              schema: { type: string, enum: ["true", "false"] }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/relationships/new:
    parameters:
      - $ref: "#/components/parameters/pid"
    post:
      operationId: addRelationship
      tags: [Relationships]
      summary: Add a relationship
      description: >-
        A change creates RELS-EXT or RELS-INT or makes a new version of it, but no audit record.
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/subject"
        - $ref: "#/components/parameters/predicate"
        - $ref: "#/components/parameters/object"
        - $ref: "#/components/parameters/isLiteral"
        - $ref: "#/components/parameters/datatype"
      responses:
        "200":
          description: Whether the triple was new.
          content:
            text/plain:
              schema: { type: string, enum: ["true", "false"] }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/get/{pid}/{dsID}:
    parameters:
      - $ref: "#/components/parameters/pid"
      - $ref: "#/components/parameters/dsID"
    get:
      operationId: getContent
      tags: [Datastreams]
      summary: Read current content by its short URL
      description: >-
        As `getDatastreamDissemination`, except that a redirect is 302 and a denial 403. With a date
        in place of `dsID` it gives the profile, and with a service definition and a method it calls that.
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/range"
        - $ref: "#/components/parameters/ifNoneMatch"
        - $ref: "#/components/parameters/ifModifiedSince"
      responses:
        "200": { $ref: "#/components/responses/Content" }
        "206": { $ref: "#/components/responses/PartialContent" }
        "302": { $ref: "#/components/responses/Redirect" }
        "304": { $ref: "#/components/responses/NotModified" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "416": { $ref: "#/components/responses/RangeNotSatisfiable" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    post:
      operationId: getContentByForm
      tags: [Datastreams]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: path, required: true, schema: { type: string } }
        - { name: dsID, in: path, required: true, schema: { type: string } }
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/get/{pid}/{dsID}/{dateTime}:
    parameters:
      - $ref: "#/components/parameters/pid"
      - $ref: "#/components/parameters/dsID"
      - name: dateTime
        in: path
        required: true
        description: Read the version that was current at this instant.
        schema: { $ref: "#/components/schemas/Date" }
    get:
      operationId: getDatedContent
      tags: [Datastreams]
      summary: Read dated content by its short URL
      description: >-
        The URL that exports give for managed content. As `getDatastreamDissemination`, except that
        a redirect is 302.
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/range"
        - $ref: "#/components/parameters/ifNoneMatch"
        - $ref: "#/components/parameters/ifModifiedSince"
      responses:
        "200": { $ref: "#/components/responses/Content" }
        "206": { $ref: "#/components/responses/PartialContent" }
        "302": { $ref: "#/components/responses/Redirect" }
        "304": { $ref: "#/components/responses/NotModified" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "416": { $ref: "#/components/responses/RangeNotSatisfiable" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    post:
      operationId: getDatedContentByForm
      tags: [Datastreams]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: path, required: true, schema: { type: string } }
        - { name: dsID, in: path, required: true, schema: { type: string } }
        - { name: dateTime, in: path, required: true, schema: { type: string } }
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/objects:
    get:
      operationId: findObjects
      tags: [Search]
      summary: Find objects by their properties and Dublin Core
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/terms"
        - $ref: "#/components/parameters/conditions"
        - $ref: "#/components/parameters/resultFields"
        - $ref: "#/components/parameters/maxResults"
        - $ref: "#/components/parameters/sessionToken"
        - name: resultFormat
          in: query
          description: A web page, or a `result` document.
          schema: { type: string, enum: [html, xml], default: html }
      responses:
        "200": { $ref: "#/components/responses/Found" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "500": { $ref: "#/components/responses/Failed" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/Deadline" }

  /fedora/search:
    get:
      operationId: search
      tags: [Search]
      summary: Find objects, in the older interface
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/terms"
        - $ref: "#/components/parameters/conditions"
        - $ref: "#/components/parameters/resultFields"
        - $ref: "#/components/parameters/maxResults"
        - $ref: "#/components/parameters/sessionToken"
        - name: xml
          in: query
          description: Answer in XML instead of HTML.
          schema: { type: boolean, default: false }
      responses:
        "200": { $ref: "#/components/responses/Found" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "500": { $ref: "#/components/responses/Failed" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/Deadline" }
    post:
      operationId: searchByForm
      tags: [Search]
      summary: The same, by form
      security: [{ basic: [] }]
      requestBody: { $ref: "#/components/requestBodies/SearchForm" }
      responses:
        "200": { $ref: "#/components/responses/Found" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "500": { $ref: "#/components/responses/Failed" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/Deadline" }

  /fedora/risearch:
    get:
      operationId: risearch
      tags: [Search]
      summary: Query the resource index
      description: >-
        With no parameters the answer is a form. `flush` and `stream` are accepted and not needed.
      security: [{}, { basic: [] }]
      parameters:
        - name: type
          in: query
          description: Rows or triples.
          schema: { type: string, enum: [tuples, triples], default: tuples }
        - name: lang
          in: query
          description: Required with a query.
          schema: { type: string, enum: [sparql, itql, spo] }
        - name: query
          in: query
          description: Its text. A URL is refused.
          schema: { type: string }
        - name: template
          in: query
          description: Triple patterns to fill in from each row.
          schema: { type: string }
        - name: format
          in: query
          description: >-
            For tuples `Sparql`, `Sparql_W3C`, `CSV`, `TSV`, `Simple` or `json`. For triples `Turtle`,
            `N-Triples`, `Notation 3`, `RDF/XML` or `json`. For both `count`, `count/json` or
            `count/Sparql`. The first of each list is the default.
          schema: { type: string }
        - name: limit
          in: query
          description: Anything but a positive number is no limit.
          schema: { type: string }
        - name: distinct
          in: query
          description: Drop repeated rows, unless it is empty, `off` or starts with `f`.
          schema: { type: string }
        - name: dt
          in: query
          description: Label the answer `text/xml` or `text/plain`, for a browser.
          schema: { type: string }
      responses:
        "200": { $ref: "#/components/responses/QueryResult" }
        "500": { $ref: "#/components/responses/Failed" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/Deadline" }
    post:
      operationId: risearchByForm
      tags: [Search]
      summary: The same, by form
      security: [{ basic: [] }]
      requestBody: { $ref: "#/components/requestBodies/SearchForm" }
      responses:
        "200": { $ref: "#/components/responses/QueryResult" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "500": { $ref: "#/components/responses/Failed" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/Deadline" }

  /fedora/sparql:
    get:
      operationId: sparql
      tags: [Search]
      summary: Query the resource index by the SPARQL 1.1 protocol
      description: >-
        Read-only. `Accept` chooses among the standard result formats.
      security: [{}, { basic: [] }]
      parameters:
        - name: query
          in: query
          required: true
          description: A SELECT, ASK, CONSTRUCT or DESCRIBE.
          schema: { type: string }
      responses:
        "200": { $ref: "#/components/responses/QueryResult" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "406": { $ref: "#/components/responses/NotAcceptable" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/Deadline" }
    post:
      operationId: sparqlByPost
      tags: [Search]
      summary: The same, with the query in the body
      security: [{}, { basic: [] }]
      requestBody:
        content:
          application/sparql-query: {}
          application/x-www-form-urlencoded: {}
      responses:
        "200": { $ref: "#/components/responses/QueryResult" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "406": { $ref: "#/components/responses/NotAcceptable" }
        "415": { $ref: "#/components/responses/NotAQuery" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/Deadline" }

  /fedora/oai:
    get:
      operationId: oai
      tags: [Search]
      summary: Harvest Dublin Core by OAI-PMH 2.0
      security: [{}, { basic: [] }]
      parameters:
        - name: verb
          in: query
          required: true
          description: What to do.
          schema:
            type: string
            enum: [Identify, ListMetadataFormats, ListSets, GetRecord, ListIdentifiers, ListRecords]
        - name: identifier
          in: query
          description: "`oai:DOMAIN:PID`."
          schema: { type: string }
        - name: metadataPrefix
          in: query
          description: The format of records.
          schema: { type: string, enum: [oai_dc] }
        - name: from
          in: query
          description: The earliest datestamp, as a day or to the second.
          schema: { type: string }
        - name: until
          in: query
          description: The latest datestamp, as exact as `from`.
          schema: { type: string }
        - name: set
          in: query
          description: Ignored.
          schema: { type: string }
        - name: resumptionToken
          in: query
          description: From the page before. It takes the place of the other arguments.
          schema: { type: string }
      responses:
        "200": { $ref: "#/components/responses/Harvest" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/Deadline" }
    post:
      operationId: oaiByForm
      tags: [Search]
      summary: The same, by form
      security: [{}, { basic: [] }]
      requestBody: { $ref: "#/components/requestBodies/SearchForm" }
      responses:
        "200": { $ref: "#/components/responses/Harvest" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/Deadline" }

  /fedora/objects/{pid}/events:
    parameters:
      - $ref: "#/components/parameters/pid"
    get:
      operationId: getEvents
      tags: [Proxy]
      summary: Read an object's audit trail as PREMIS events
      description: Needs the same permission as objectXML.
      security: [{ basic: [] }]
      parameters:
        - name: format
          in: query
          description: Without it, the Accept header decides, and Turtle is the default.
          schema: { enum: [turtle, jsonld] }
      responses:
        "200":
          description: One premis:Event for each audit record.
          content:
            text/turtle: {}
            application/ld+json: {}
        "400":
          description: The format is not known.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/admin/erase-history:
    post:
      operationId: eraseHistory
      tags: [Proxy]
      summary: Remove what was purged from an object's OCFL history
      description: In Fedora 6, the object is copied, purged and made anew. Clients see no change.
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: query, required: true, schema: { type: string } }
      responses:
        "200":
          description: It is done.
          content:
            application/json:
              schema:
                type: object
                properties:
                  pid: { type: string }
                  store: { type: string }
                  erased: { type: boolean, description: False in a store that keeps no such history. }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /fedora/admin/reindex:
    post:
      operationId: reindex
      tags: [Proxy]
      summary: Start reading all of the store again
      security: [{ basic: [] }]
      responses:
        "202":
          description: It has started. The proxy goes on serving meanwhile.
          content: &crawlStatus
            application/json:
              schema:
                type: object
                properties:
                  running: { type: boolean }
                  objects: { type: integer, description: Objects in the catalog. }
                  visited: { type: integer, description: Resources read so far. }
                  waiting: { type: integer, description: Resources found and not yet read. }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "503": { $ref: "#/components/responses/Unavailable" }
    get:
      operationId: getReindexStatus
      tags: [Proxy]
      summary: Tell how far the crawl has got
      security: [{ basic: [] }]
      responses:
        "200":
          description: The progress of the crawl, sweep or reindex that is running.
          content: *crawlStatus
        "401": { $ref: "#/components/responses/Unauthorized" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /healthz:
    get:
      operationId: alive
      tags: [Proxy]
      summary: Tell that the process answers
      security: []
      responses:
        "200":
          description: It does, whatever the state of the store.

  /metrics:
    get:
      operationId: getMetrics
      tags: [Proxy]
      summary: Read the metrics
      description: For administrators, and without a login for the addresses in `--metrics-from`.
      security: [{}, { basic: [] }]
      responses:
        "200":
          description: Prometheus's text format.
          content: { "text/plain": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }

  /readyz:
    get:
      operationId: ready
      tags: [Proxy]
      summary: Tell whether the proxy is ready for traffic
      security: []
      responses:
        "200":
          description: The catalog is complete.
        "503":
          description: The catalog is not complete yet.

  /openapi.json:
    get:
      operationId: getOpenApi
      tags: [Proxy]
      summary: Read this description
      security: []
      responses:
        "200":
          description: This document as JSON.
          content:
            application/json:
              schema: { type: object }

  /fedora/objects/{pid}/methods:
    get:
      operationId: listMethods
      tags: [Methods]
      summary: List the methods
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/asOfDateTime"
      responses:
        "200":
          description: An `objectMethods` document.
          content: { "text/xml": {}, "text/html": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/methods/{sDef}:
    get:
      operationId: listServiceMethods
      tags: [Methods]
      summary: List one definition's methods
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/sDef"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/asOfDateTime"
      responses:
        "200":
          description: An `objectMethods` document.
          content: { "text/xml": {}, "text/html": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/methods/{sDef}/{method}:
    get:
      operationId: getDissemination
      tags: [Methods]
      summary: Call a method with the other query parameters
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/sDef"
        - $ref: "#/components/parameters/method"
        - $ref: "#/components/parameters/asOfDateTime"
      responses:
        "200":
          description: What the service answered.
          content: { "*/*": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/objects/{pid}/validate:
    get:
      operationId: validate
      tags: [Methods]
      summary: Check the object against its content models
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/asOfDateTime"
      responses:
        "200":
          description: A `validation` document.
          content: { "text/xml": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/get/{pid}:
    get:
      operationId: liteProfile
      tags: [LITE]
      summary: Read the profile
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/liteXml"
      responses:
        "200":
          description: An `objectProfile` document without the state.
          content: { "text/xml": {}, "text/html": {} }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    post:
      operationId: liteProfileByForm
      tags: [LITE]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: path, required: true, schema: { type: string } }
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/getObjectHistory/{pid}:
    get:
      operationId: liteHistory
      tags: [LITE]
      summary: List the dates of changes
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/liteXml"
      responses:
        "200":
          description: A `fedoraObjectHistory` document.
          content: { "text/xml": {}, "text/html": {} }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    post:
      operationId: liteHistoryByForm
      tags: [LITE]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: path, required: true, schema: { type: string } }
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/listDatastreams/{pid}:
    get:
      operationId: liteDatastreams
      tags: [LITE]
      summary: List the datastreams
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/liteXml"
      responses:
        "200":
          description: An `objectDatastreams` document.
          content: { "text/xml": {}, "text/html": {} }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    post:
      operationId: liteDatastreamsByForm
      tags: [LITE]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: path, required: true, schema: { type: string } }
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/listDatastreams/{pid}/{dateTime}:
    get:
      operationId: liteDatedDatastreams
      tags: [LITE]
      summary: List the datastreams as of a date
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/dateTime"
        - $ref: "#/components/parameters/liteXml"
      responses:
        "200":
          description: An `objectDatastreams` document.
          content: { "text/xml": {}, "text/html": {} }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    post:
      operationId: liteDatedDatastreamsByForm
      tags: [LITE]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: path, required: true, schema: { type: string } }
        - { name: dateTime, in: path, required: true, schema: { type: string } }
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/listMethods/{pid}:
    get:
      operationId: liteMethods
      tags: [LITE]
      summary: List the methods
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/liteXml"
      responses:
        "200":
          description: An `objectMethods` document.
          content: { "text/xml": {}, "text/html": {} }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    post:
      operationId: liteMethodsByForm
      tags: [LITE]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: path, required: true, schema: { type: string } }
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/listMethods/{pid}/{dateTime}:
    get:
      operationId: liteDatedMethods
      tags: [LITE]
      summary: List the methods as of a date
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/dateTime"
        - $ref: "#/components/parameters/liteXml"
      responses:
        "200":
          description: An `objectMethods` document.
          content: { "text/xml": {}, "text/html": {} }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    post:
      operationId: liteDatedMethodsByForm
      tags: [LITE]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: path, required: true, schema: { type: string } }
        - { name: dateTime, in: path, required: true, schema: { type: string } }
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/get/{pid}/{sDef}/{method}/{dateTime}:
    get:
      operationId: liteDatedDissemination
      tags: [LITE]
      summary: Call a method as of a date
      security: [{}, { basic: [] }]
      parameters:
        - $ref: "#/components/parameters/pid"
        - $ref: "#/components/parameters/sDef"
        - $ref: "#/components/parameters/method"
        - $ref: "#/components/parameters/dateTime"
      responses:
        "200":
          description: What the service answered.
          content: { "*/*": {} }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }
    post:
      operationId: liteDatedDisseminationByForm
      tags: [LITE]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: path, required: true, schema: { type: string } }
        - { name: sDef, in: path, required: true, schema: { type: string } }
        - { name: method, in: path, required: true, schema: { type: string } }
        - { name: dateTime, in: path, required: true, schema: { type: string } }
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/management/getNextPID:
    get:
      operationId: liteNextPID
      tags: [LITE]
      summary: Reserve PIDs
      security: [{ basic: [] }]
      parameters:
        - $ref: "#/components/parameters/liteXml"
        - $ref: "#/components/parameters/namespace"
        - { name: numPIDs, in: query, schema: { type: integer, default: 1 } }
      responses:
        "200":
          description: A `pidList` document.
          content: { "text/xml": {}, "text/html": {} }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "500": { $ref: "#/components/responses/Failed" }
        "503": { $ref: "#/components/responses/Unavailable" }
    post:
      operationId: liteNextPIDByForm
      tags: [LITE]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/getAccessParmResolver:
    get:
      operationId: resolveMethodForm
      tags: [LITE]
      summary: Turn a form into the URL of a method
      description: Any other parameter but `Submit` is passed on to the method.
      security: [{}, { basic: [] }]
      parameters:
        - { name: PID, in: query, required: true, schema: { $ref: "#/components/schemas/Pid" } }
        - { name: sDefPID, in: query, required: true, schema: { $ref: "#/components/schemas/Pid" } }
        - { name: methodName, in: query, required: true, schema: { type: string } }
        - $ref: "#/components/parameters/asOfDateTime"
      responses:
        "302": { description: The method's URL below `/get` is in `Location`. }
        "403": { $ref: "#/components/responses/Forbidden" }
        "500": { $ref: "#/components/responses/Failed" }
    post:
      operationId: resolveMethodFormByForm
      tags: [LITE]
      summary: The same as GET, with the parameters in a form
      security: [{ basic: [] }]
      requestBody: { $ref: "#/components/requestBodies/LiteForm" }
      responses:
        default: { $ref: "#/components/responses/AsForGet" }

  /fedora/management/control:
    get:
      operationId: serverControl
      tags: [LITE]
      summary: Ask whether the server runs, reload the policies, or make inline XML managed
      description: >-
        `modifyDatastreamControlGroup` is a write. It changes each datastream wholly or not at all, and
        keeps the ids and dates of its versions. The other parameters are for that action.
      security: [{ basic: [] }]
      parameters:
        - name: action
          in: query
          required: true
          schema: { type: string, enum: [status, reloadPolicies, modifyDatastreamControlGroup] }
        - { name: pid, in: query, description: "PIDs, separated by commas.", schema: { type: string } }
        - { name: dsID, in: query, description: "Datastream ids, separated by commas.", schema: { type: string } }
        - { name: controlGroup, in: query, schema: { type: string, enum: [M] } }
        - { name: addXMLHeader, in: query, description: Put an XML declaration in front., schema: { type: boolean } }
        - { name: reformat, in: query, description: Indent the XML anew., schema: { type: boolean } }
        - { name: setMIMETypeCharset, in: query, description: Add the charset to the type., schema: { type: boolean } }
      responses:
        "200":
          description: A page; or the changed `versions` of one datastream; or a line for each of several.
          content: { "text/html": {}, "text/xml": {}, "text/plain": {} }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/NotFound" }
        "500": { $ref: "#/components/responses/Failed" }
        "502": { $ref: "#/components/responses/BadGateway" }
        "503": { $ref: "#/components/responses/Unavailable" }
        "504": { $ref: "#/components/responses/GatewayTimeout" }

  /fedora/management/upload:
    get:
      operationId: liteUploadHint
      tags: [LITE]
      summary: Learn how to send content
      security: [{ basic: [] }]
      responses:
        "200":
          description: One line of advice.
          content: { "text/plain": {} }
        "403": { $ref: "#/components/responses/Forbidden" }
    post:
      operationId: liteUpload
      tags: [LITE]
      summary: Send content ahead
      security: [{ basic: [] }]
      requestBody: { $ref: "#/components/requestBodies/Upload" }
      responses:
        "201":
          description: The `uploaded://` location and a line end.
          content: { "text/plain": {} }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Forbidden" }

  /fedora/services:
    get:
      operationId: listServices
      tags: [SOAP]
      summary: List the endpoints
      security: [{}, { basic: [] }]
      responses:
        "200":
          description: A page with a link to each WSDL.
          content: { "text/html": {} }
        "403": { $ref: "#/components/responses/Forbidden" }

  /fedora/services/access:
    get:
      operationId: accessWsdl
      tags: [SOAP]
      summary: Read the WSDL
      security: [{}, { basic: [] }]
      parameters:
        - { name: wsdl, in: query, schema: { type: string } }
      responses:
        "200":
          description: The WSDL, with its schema.
          content: { "text/xml": {} }
    post:
      operationId: accessSoap
      tags: [SOAP]
      summary: Call API-A
      security: [{ basic: [] }]
      requestBody: { content: { text/xml: {}, multipart/related: {} } }
      responses:
        "200":
          description: The response. A failure is a fault, with the status 500.
          content: { "text/xml": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }

  /fedora/services/management:
    get:
      operationId: managementWsdl
      tags: [SOAP]
      summary: Read the WSDL
      security: [{}, { basic: [] }]
      parameters:
        - { name: wsdl, in: query, schema: { type: string } }
      responses:
        "200":
          description: The WSDL, with its schema.
          content: { "text/xml": {} }
    post:
      operationId: managementSoap
      tags: [SOAP]
      summary: Call API-M
      security: [{ basic: [] }]
      requestBody: { content: { text/xml: {}, multipart/related: {} } }
      responses:
        "200":
          description: The response. A failure is a fault, with the status 500.
          content: { "text/xml": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }

  /fedora/services/accessMTOM:
    get:
      operationId: accessMTOMWsdl
      tags: [SOAP]
      summary: Read the WSDL
      security: [{}, { basic: [] }]
      parameters:
        - { name: wsdl, in: query, schema: { type: string } }
      responses:
        "200":
          description: The WSDL, with its schema.
          content: { "text/xml": {} }
    post:
      operationId: accessMTOMSoap
      tags: [SOAP]
      summary: Call API-A, with content as attachments
      security: [{ basic: [] }]
      requestBody: { content: { text/xml: {}, multipart/related: {} } }
      responses:
        "200":
          description: The response. A failure is a fault, with the status 500.
          content: { "multipart/related": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }

  /fedora/services/managementMTOM:
    get:
      operationId: managementMTOMWsdl
      tags: [SOAP]
      summary: Read the WSDL
      security: [{}, { basic: [] }]
      parameters:
        - { name: wsdl, in: query, schema: { type: string } }
      responses:
        "200":
          description: The WSDL, with its schema.
          content: { "text/xml": {} }
    post:
      operationId: managementMTOMSoap
      tags: [SOAP]
      summary: Call API-M, with content as attachments
      security: [{ basic: [] }]
      requestBody: { content: { text/xml: {}, multipart/related: {} } }
      responses:
        "200":
          description: The response. A failure is a fault, with the status 500.
          content: { "multipart/related": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }

  /fedora/schema/{file}:
    get:
      operationId: getSchema
      tags: [Repository]
      summary: Read the XML schema that an answer names
      security: [{}, { basic: [] }]
      parameters:
        - { name: file, in: path, required: true, schema: { type: string }, example: findObjects.xsd }
      responses:
        "200":
          description: The schema.
          content: { "text/xml": {} }
        "404": { $ref: "#/components/responses/NotFound" }

  /fedora/wsdl:
    get:
      operationId: wsdl
      tags: [SOAP]
      summary: Read an API's WSDL
      security: [{}, { basic: [] }]
      parameters:
        - { name: api, in: query, schema: { enum: [API-A, API-M] } }
      responses:
        "200":
          description: The WSDL, with its schema. Without `api`, a page that links to both.
          content: { "text/xml": {}, "text/html": {} }
        "500": { $ref: "#/components/responses/Failed" }

  /fedora/admin/status:
    get:
      operationId: getStatus
      tags: [Proxy]
      summary: Show health, the progress of a cutover, and who calls what
      security: [{ basic: [] }]
      parameters:
        - { name: pid, in: query, description: An object to look up., schema: { type: string } }
        - { name: format, in: query, schema: { type: string, enum: [html, json], default: html } }
      responses:
        "200":
          description: The status page, or its figures.
          content: { "text/html": {}, "application/json": {} }
        "401": { $ref: "#/components/responses/Unauthorized" }

  /fedora/admin/migrate:
    post:
      operationId: migrate
      tags: [Proxy]
      summary: Move objects from Fedora 3, or back to it
      description: The job runs for as long as the caller reads the answer.
      security: [{ basic: [] }]
      parameters:
        - { name: all, in: query, schema: { type: boolean } }
        - { name: namespace, in: query, schema: { type: string } }
        - { name: back, in: query, schema: { type: boolean } }
        - { name: concurrency, in: query, schema: { type: integer, default: 2, maximum: 16 } }
        - { name: rate, in: query, description: At most so many objects a second., schema: { type: number } }
        - { name: bytesPerSecond, in: query, schema: { type: number } }
        - name: accept
          in: query
          description: Content that is damaged in Fedora 3 and is to be taken as it is. Each is PID, PID/DSID or PID/DSID/VERSION.
          schema: { type: array, items: { type: string } }
      requestBody: { description: "PIDs, one a line, unless `all` or `namespace` is given.", content: { text/plain: {} } }
      responses:
        "200":
          description: Lines of JSON. One has `total`, one for each object has `report`, and the last has `done` or `error`.
          content: { "application/x-ndjson": {} }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "500": { $ref: "#/components/responses/Failed" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /fedora/admin/verify:
    post:
      operationId: verify
      tags: [Proxy]
      summary: Compare moved objects with their originals
      description: The job runs for as long as the caller reads the answer. With no old server, it is a fixity audit of the store.
      security: [{ basic: [] }]
      parameters:
        - { name: restart, in: query, description: A fixity audit begins a new pass and resumes none., schema: { type: boolean } }
        - { name: all, in: query, schema: { type: boolean } }
        - { name: namespace, in: query, schema: { type: string } }
        - { name: concurrency, in: query, schema: { type: integer, default: 2, maximum: 16 } }
        - { name: rate, in: query, description: At most so many objects a second., schema: { type: number } }
        - { name: bytesPerSecond, in: query, schema: { type: number } }
        - name: accept
          in: query
          description: Content that is damaged in Fedora 3 and is to be taken as it is. Each is PID, PID/DSID or PID/DSID/VERSION.
          schema: { type: array, items: { type: string } }
      requestBody: { description: "PIDs, one a line, unless `all` or `namespace` is given.", content: { text/plain: {} } }
      responses:
        "200":
          description: Lines of JSON. One has `total`, one for each object has `report`, and the last has `done` or `error`.
          content: { "application/x-ndjson": {} }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "500": { $ref: "#/components/responses/Failed" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /fedora/admin/announce:
    post:
      operationId: announce
      tags: [Proxy]
      summary: Send update messages for objects again
      security: [{ basic: [] }]
      parameters:
        - { name: all, in: query, schema: { type: boolean } }
        - { name: namespace, in: query, schema: { type: string } }
      requestBody: { description: "PIDs, one a line, unless a parameter is given.", content: { text/plain: {} } }
      responses:
        "202":
          description: The number of objects, as `announced`.
          content: { "application/json": {} }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "500": { $ref: "#/components/responses/Failed" }
        "503": { $ref: "#/components/responses/Unavailable" }

components:
  securitySchemes:
    basic:
      type: http
      scheme: basic

  schemas:
    Pid:
      type: string
      maxLength: 64
      pattern: "^[A-Za-z0-9.-]+:([A-Za-z0-9._~-]|%[0-9A-F]{2})+$"
      examples: ["demo:1"]
    Date:
      description: >-
        An instant in UTC with up to three decimals and an optional `Z`, or a day, meaning its
        midnight. Offsets are refused.
      type: string
      examples: ["2020-01-02T03:04:05.678Z", "2020-01-02"]
    State:
      description: Active, inactive or deleted.
      type: string
      enum: [A, I, D]

  parameters:
    sDef: { name: sDef, in: path, required: true, description: The PID of a service definition., schema: { type: string } }
    method: { name: method, in: path, required: true, schema: { type: string } }
    dateTime: { name: dateTime, in: path, required: true, schema: { $ref: "#/components/schemas/Date" } }
    liteXml: { name: xml, in: query, description: Answer in XML instead of HTML., schema: { type: boolean } }
    pid:
      name: pid
      in: path
      required: true
      description: The object. The colon may be sent as `%3A`.
      schema: { $ref: "#/components/schemas/Pid" }
    dsID:
      name: dsID
      in: path
      required: true
      description: The datastream, an XML name without a colon.
      schema: { type: string, maxLength: 64 }
    format:
      name: format
      in: query
      description: >-
        `xml` or `text/xml` for XML, `html` or `text/html` for a page.
      schema: { type: string, default: html }
    asOfDateTime:
      name: asOfDateTime
      in: query
      description: Read the versions that were current at this instant. Empty means now.
      schema: { $ref: "#/components/schemas/Date" }
    validateChecksum:
      name: validateChecksum
      in: query
      description: Recompute the checksum and report the comparison as `dsChecksumValid`.
      schema: { type: boolean, default: false }
    logMessage:
      name: logMessage
      in: query
      description: The justification for the object's audit trail.
      schema: { type: string }
    lastModifiedDate:
      name: lastModifiedDate
      in: query
      description: Refuse with 409 if the object or datastream being modified changed after this instant.
      schema: { $ref: "#/components/schemas/Date" }
    label:
      name: label
      in: query
      description: The object's label.
      schema: { type: string, maxLength: 255 }
    ownerId:
      name: ownerId
      in: query
      description: The object's owner.
      schema: { type: string }
    ingestState:
      name: state
      in: query
      description: The state of an object made without a document.
      schema: { type: string, enum: [A, I, D], default: A }
    namespace:
      name: namespace
      in: query
      description: The namespace of generated PIDs. Absent or empty means the repository's own.
      schema: { type: string }
    foxmlFormat:
      name: format
      in: query
      description: >-
        The document's format: `info:fedora/fedora-system:` and one of `FOXML-1.1`, `FOXML-1.0`,
        `METSFedoraExt-1.1`, `METSFedoraExt-1.0`, `ATOM-1.1` and `ATOMZip-1.1`, which is `application/zip`.
      schema: { type: string, default: "info:fedora/fedora-system:FOXML-1.1" }
    encoding:
      name: encoding
      in: query
      description: The document's character encoding.
      schema: { type: string, default: UTF-8 }
    ignoreMime:
      name: ignoreMime
      in: query
      description: Take a multipart file as the document whatever type the part declares.
      schema: { type: boolean, default: false }
    dsLocation:
      name: dsLocation
      in: query
      description: >-
        The URL of external or redirect content; for managed content, a URL to copy from or an
        `uploaded://` reference.
      schema: { type: string }
    altIDs:
      name: altIDs
      in: query
      description: >-
        Alternative identifiers, repeated or separated by spaces. A version without them has none:
        they do not carry over.
      schema: { type: array, items: { type: string } }
    dsLabel:
      name: dsLabel
      in: query
      description: The version's label. Empty clears it.
      schema: { type: string, maxLength: 255 }
    formatURI:
      name: formatURI
      in: query
      description: A URI for the content's format. Empty clears it.
      schema: { type: string }
    checksumType:
      name: checksumType
      in: query
      description: The checksum algorithm.
      schema: { type: string, enum: [DEFAULT, DISABLED, MD5, SHA-1, SHA-256, SHA-384, SHA-512] }
    checksum:
      name: checksum
      in: query
      description: >-
        The expected checksum in hexadecimal. A mismatch stores nothing and is a 500 that says
        `Checksum Mismatch`.
      schema: { type: string }
    mimeType:
      name: mimeType
      in: query
      description: >-
        The content's type. Without it, the part's type is used, then the request's, then the stored
        one.
      schema: { type: string }
    subject:
      name: subject
      in: query
      description: >-
        `info:fedora/PID` for RELS-EXT or `info:fedora/PID/DSID` for RELS-INT. It decides which
        object is meant, and defaults to the one in the path.
      schema: { type: string }
    predicate:
      name: predicate
      in: query
      required: true
      description: The predicate's URI.
      schema: { type: string }
    object:
      name: object
      in: query
      required: true
      description: A URI, or the text of a literal.
      schema: { type: string }
    isLiteral:
      name: isLiteral
      in: query
      description: Whether `object` is a literal.
      schema: { type: boolean, default: false }
    datatype:
      name: datatype
      in: query
      description: >-
        The URI of a literal's XML Schema type: `int`, `long`, `float`, `double` or `dateTime`.
      schema: { type: string }
    terms:
      name: terms
      in: query
      description: A phrase to find in any text field, with the wildcards `*` and `?`. It wins over `query`.
      schema: { type: string }
    conditions:
      name: query
      in: query
      description: Conditions that must all hold, such as `pid~demo:* mDate>=2020-01-31`.
      schema: { type: string }
    resultFields:
      name: fields
      in: query
      description: >-
        Each field to show is a parameter of its own, as in `pid=true&title=true`: `pid`, `label`,
        `state`, `ownerId`, `cDate`, `mDate`, `dcmDate` and the fifteen Dublin Core elements.
      schema: { type: object, additionalProperties: { type: boolean } }
    maxResults:
      name: maxResults
      in: query
      description: The size of a page, up to the proxy's `--search-max-results`.
      schema: { type: integer, default: 25 }
    sessionToken:
      name: sessionToken
      in: query
      description: From the page before. It takes the place of the search.
      schema: { type: string }
    range:
      name: Range
      in: header
      description: One range of bytes. Ignored for external content.
      schema: { type: string }
    ifNoneMatch:
      name: If-None-Match
      in: header
      description: An `ETag` exactly as it was received.
      schema: { type: string }
    ifModifiedSince:
      name: If-Modified-Since
      in: header
      description: An HTTP date. With `If-None-Match` too, both must hold for a 304.
      schema: { type: string }

  requestBodies:
    LiteForm:
      description: The query parameters of the GET.
      content: { "application/x-www-form-urlencoded": {} }
    SearchForm:
      description: The parameters that GET takes.
      content:
        application/x-www-form-urlencoded: {}
    Upload:
      description: The file, in a part named `file`.
      required: true
      content:
        multipart/form-data:
          schema:
            type: object
            required: [file]
            properties:
              file: { contentMediaType: application/octet-stream }
    Foxml:
      description: A FOXML 1.1 document, as the body or as the first part that has a file name.
      content:
        text/xml: {}
        multipart/form-data:
          schema:
            type: object
            required: [file]
            properties:
              file: { contentMediaType: text/xml }
    NewContent:
      description: The content, as the body or as the first part that has a file name.
      content:
        "*/*": {}
        multipart/form-data:
          schema:
            type: object
            required: [file]
            properties:
              file: { contentMediaType: application/octet-stream }
    ChangedContent:
      description: The new content. A body labelled as a URL-encoded form is content too.
      content:
        "*/*": {}

  responses:
    AsForGet:
      description: What the GET answers, or 401 without a login.
    Ingested:
      description: The PID of the new object, with no line end.
      headers:
        Location:
          description: The object's URL.
          schema: { type: string }
      content:
        text/plain:
          schema: { $ref: "#/components/schemas/Pid" }
    InvalidDocument:
      description: >-
        An unreadable parameter (text), or FOXML that breaks its schema or rules (a `validation`
        report).
      content:
        text/plain:
          schema: { type: string }
        text/xml: {}
    Changed:
      description: The instant of the change, without trailing zeros in its fraction.
      content:
        text/plain:
          schema: { type: string, format: date-time }
    Content:
      description: The content, under its own type.
      headers:
        ETag:
          description: Unquoted. The checksum if there is one, otherwise a hash that identifies the version.
          schema: { type: string }
        Last-Modified:
          description: When the version was made.
          schema: { type: string }
        Accept-Ranges:
          description: Set to `bytes` for inline and managed content.
          schema: { type: string }
      content:
        "*/*": {}
    PartialContent:
      description: The requested range.
      headers:
        Content-Range:
          description: The range sent and the full length.
          schema: { type: string }
      content:
        "*/*": {}
    Redirect:
      description: The datastream is a redirect (control group R).
      headers:
        Location:
          description: The datastream's location.
          schema: { type: string }
    NotModified:
      description: The caller's copy is current.
    Found:
      description: A page of objects in order of PID, with a token if more follow.
      content:
        text/xml: {}
        text/html: {}
    QueryResult:
      description: The result. If the query fails once a long result has begun, the connection is cut.
      content:
        "*/*": {}
    Harvest:
      description: An `OAI-PMH` document. The protocol's errors come with this status too.
      content:
        text/xml: {}
    NotAcceptable:
      description: The result has no format that `Accept` allows.
      content:
        text/plain:
          schema: { type: string }
    NotAQuery:
      description: The body is neither a query nor a form.
      content:
        text/plain:
          schema: { type: string }
    Deadline:
      description: The search ran longer than the proxy's `--query-timeout`.
      content:
        text/plain:
          schema: { type: string }
    BadRequest:
      description: A parameter or the body cannot be read.
      content:
        text/plain:
          schema: { type: string }
    Unauthorized:
      description: The login is missing or wrong, or the caller may not do this.
      content:
        text/plain:
          schema: { type: string }
    Forbidden:
      description: A policy denies the call.
    NotFound:
      description: >-
        The object or datastream does not exist, or did not at the given date. Never a failure
        of the store.
      content:
        text/plain:
          schema: { type: string }
    Conflict:
      description: The target changed after `lastModifiedDate`.
      content:
        text/plain:
          schema: { type: string }
    UnsupportedMediaType:
      description: The body's type is not one a document can have.
      content:
        text/plain:
          schema: { type: string }
    RangeNotSatisfiable:
      description: The range lies outside the content.
    Failed:
      description: >-
        The request was refused or failed, with one line saying why. As in Fedora 3, this
        includes a wrong checksum, a PID in use and invalid RELS-EXT.
      content:
        text/plain:
          schema: { type: string }
    BadGateway:
      description: The store could not be reached or gave an unusable answer.
      content:
        text/plain:
          schema: { type: string }
    Unavailable:
      description: The store is unavailable, or the catalog of its objects is not complete yet.
      content:
        text/plain:
          schema: { type: string }
    GatewayTimeout:
      description: The store did not answer in time.
      content:
        text/plain:
          schema: { type: string }
