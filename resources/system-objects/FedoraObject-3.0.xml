<?xml version="1.0" encoding="UTF-8"?>
<!-- Clients see the labels, so they are Fedora 3.8.1's even where they misdescribe a schema. -->
<foxml:digitalObject xmlns:foxml="info:fedora/fedora-system:def/foxml#"
    VERSION="1.1" PID="fedora-system:FedoraObject-3.0">
  <foxml:objectProperties>
    <foxml:property NAME="info:fedora/fedora-system:def/model#state" VALUE="Active"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#label" VALUE="Content Model Object for All Objects"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#ownerId" VALUE="fedoraAdmin"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#createdDate" VALUE="2008-07-02T05:09:43.796Z"/>
    <foxml:property NAME="info:fedora/fedora-system:def/view#lastModifiedDate" VALUE="2008-07-02T05:09:44.359Z"/>
  </foxml:objectProperties>

  <foxml:datastream ID="DC" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="DC1.0" LABEL="Dublin Core Record for this object"
        CREATED="2008-07-02T05:09:44.359Z" MIMETYPE="text/xml"
        FORMAT_URI="http://www.openarchives.org/OAI/2.0/oai_dc/">
      <foxml:xmlContent>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
            xmlns:dc="http://purl.org/dc/elements/1.1/"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/oai_dc/ http://www.openarchives.org/OAI/2.0/oai_dc.xsd">
  <dc:title>Content Model Object for All Objects</dc:title>
  <dc:identifier>fedora-system:FedoraObject-3.0</dc:identifier>
</oai_dc:dc>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="RELS-EXT" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="RELS-EXT1.0" LABEL="RDF Statements about this object"
        CREATED="2008-07-02T05:09:44.359Z" MIMETYPE="application/rdf+xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraRELSExt-1.0">
      <foxml:xmlContent>
        <rdf:RDF xmlns:fedora-model="info:fedora/fedora-system:def/model#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
          <rdf:Description rdf:about="info:fedora/fedora-system:FedoraObject-3.0">
            <fedora-model:hasModel rdf:resource="info:fedora/fedora-system:ContentModel-3.0"/>
          </rdf:Description>
        </rdf:RDF>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="ONTOLOGY" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="ONTOLOGY1.0" LABEL="Class declaration for this content model"
        CREATED="2008-07-02T05:09:44.359Z" MIMETYPE="application/rdf+xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraOntology-1.0">
      <foxml:xmlContent>
        <rdf:RDF xmlns:owl="http://www.w3.org/2002/07/owl#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
            xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
          <owl:Class rdf:about="info:fedora/fedora-system:FedoraObject-3.0#class">
            <rdfs:subClassOf>
              <owl:Restriction>
                <owl:onProperty rdf:resource="info:fedora/fedora-system:def/model#hasModel"/>
                <owl:allValuesFrom rdf:resource="info:fedora/fedora-system:ContentModel-3.0#class"/>
              </owl:Restriction>
            </rdfs:subClassOf>
          </owl:Class>
          <owl:Class rdf:about="info:fedora/fedora-system:FedoraObject-3.0#datastreams/DC/class"/>
          <owl:Class rdf:about="info:fedora/fedora-system:FedoraObject-3.0#datastreams/RELS-EXT/class"/>
          <owl:Class rdf:about="info:fedora/fedora-system:FedoraObject-3.0#datastreams/RELS-INT/class"/>
          <owl:Class rdf:about="info:fedora/fedora-system:FedoraObject-3.0#datastreams/POLICY/class"/>
          <owl:Class rdf:about="info:fedora/fedora-system:FedoraObject-3.0#datastreams/AUDIT/class"/>
          <owl:ObjectProperty rdf:about="info:fedora/fedora-system:def/model#hasModel"/>
        </rdf:RDF>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="DS-COMPOSITE-MODEL" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="DS-COMPOSITE-MODEL1.0" LABEL="Datastream Composite Model"
        CREATED="2008-07-02T05:09:44.359Z" MIMETYPE="text/xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraDSCompositeModel-1.0">
      <foxml:xmlContent>
        <dsCompositeModel xmlns="info:fedora/fedora-system:def/dsCompositeModel#">
          <dsTypeModel ID="DC">
            <form FORMAT_URI="http://www.openarchives.org/OAI/2.0/oai_dc/" MIME="text/xml"/>
            <extension name="SCHEMA">
              <reference type="datastream" value="OAI_DC-SCHEMA"/>
            </extension>
          </dsTypeModel>
          <dsTypeModel ID="RELS-EXT" optional="true">
            <form FORMAT_URI="info:fedora/fedora-system:FedoraRELSExt-1.0" MIME="application/rdf+xml"/>
            <extension name="SCHEMA">
              <reference type="datastream" value="RELS-EXT-SCHEMA"/>
            </extension>
          </dsTypeModel>
          <dsTypeModel ID="RELS-INT" optional="true">
            <form FORMAT_URI="info:fedora/fedora-system:FedoraRELSInt-1.0" MIME="application/rdf+xml"/>
            <extension name="SCHEMA">
              <reference type="datastream" value="RELS-INT-SCHEMA"/>
            </extension>
          </dsTypeModel>
          <dsTypeModel ID="POLICY" optional="true">
            <form MIME="text/xml"/>
            <form MIME="application/xml"/>
            <form MIME="application/rdf+xml"/>
            <extension name="SCHEMA">
              <reference type="datastream" value="POLICY-SCHEMA"/>
            </extension>
          </dsTypeModel>
          <dsTypeModel ID="AUDIT" optional="true"/>
        </dsCompositeModel>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="OAI_DC-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="OAI_DC-SCHEMA1.0" LABEL="OAI DC xml schema"
        CREATED="2008-07-02T05:09:44.359Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
            targetNamespace="http://www.openarchives.org/OAI/2.0/oai_dc/" elementFormDefault="qualified">
          <xs:import namespace="http://purl.org/dc/elements/1.1/" schemaLocation="$THIS$/SIMPLEDC-SCHEMA"/>
          <xs:element name="dc" type="oai_dc:Record"/>
          <xs:complexType name="Record">
            <xs:sequence>
              <xs:any namespace="http://purl.org/dc/elements/1.1/" processContents="strict" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
          </xs:complexType>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="SIMPLEDC-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="SIMPLEDC-SCHEMA1.0" LABEL="Simple DC xml schema"
        CREATED="2008-07-02T05:09:44.359Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:dc="http://purl.org/dc/elements/1.1/"
            targetNamespace="http://purl.org/dc/elements/1.1/" elementFormDefault="qualified">
          <xs:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="$THIS$/XML-SCHEMA"/>
          <xs:complexType name="Value">
            <xs:simpleContent>
              <xs:extension base="xs:string">
                <xs:attribute ref="xml:lang"/>
              </xs:extension>
            </xs:simpleContent>
          </xs:complexType>
          <xs:element name="contributor" type="dc:Value"/>
          <xs:element name="coverage" type="dc:Value"/>
          <xs:element name="creator" type="dc:Value"/>
          <xs:element name="date" type="dc:Value"/>
          <xs:element name="description" type="dc:Value"/>
          <xs:element name="format" type="dc:Value"/>
          <xs:element name="identifier" type="dc:Value"/>
          <xs:element name="language" type="dc:Value"/>
          <xs:element name="publisher" type="dc:Value"/>
          <xs:element name="relation" type="dc:Value"/>
          <xs:element name="rights" type="dc:Value"/>
          <xs:element name="source" type="dc:Value"/>
          <xs:element name="subject" type="dc:Value"/>
          <xs:element name="title" type="dc:Value"/>
          <xs:element name="type" type="dc:Value"/>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="XML-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="XML-SCHEMA1.0" LABEL="Simple DC xml schema"
        CREATED="2008-07-02T05:09:44.359Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            targetNamespace="http://www.w3.org/XML/1998/namespace" elementFormDefault="qualified">
          <xs:attribute name="base" type="xs:anyURI"/>
          <xs:attribute name="lang" type="xs:language"/>
          <xs:attribute name="space">
            <xs:simpleType>
              <xs:restriction base="xs:token">
                <xs:pattern value="default|preserve"/>
              </xs:restriction>
            </xs:simpleType>
          </xs:attribute>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="RELS-EXT-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="RELS-EXT-SCHEMA1.0" LABEL="RELS-EXT xml schema"
        CREATED="2008-07-02T05:09:44.359Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
            targetNamespace="http://www.w3.org/1999/02/22-rdf-syntax-ns#" elementFormDefault="qualified">
          <xs:element name="RDF" type="rdf:Graph"/>
          <xs:complexType name="Graph">
            <xs:sequence>
              <xs:element name="Description" type="rdf:Subject"/>
            </xs:sequence>
          </xs:complexType>
          <xs:complexType name="Subject" mixed="true">
            <xs:sequence>
              <xs:any processContents="lax" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute name="about" type="xs:anyURI" form="qualified"/>
          </xs:complexType>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="RELS-INT-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="RELS-INT-SCHEMA1.0" LABEL="RELS-INT xml schema"
        CREATED="2008-07-02T05:09:44.359Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
            targetNamespace="http://www.w3.org/1999/02/22-rdf-syntax-ns#" elementFormDefault="qualified">
          <xs:element name="RDF" type="rdf:Graph"/>
          <xs:complexType name="Graph">
            <xs:sequence>
              <xs:element name="Description" type="rdf:Subject" maxOccurs="unbounded"/>
            </xs:sequence>
          </xs:complexType>
          <xs:complexType name="Subject" mixed="true">
            <xs:sequence>
              <xs:any processContents="lax" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute name="about" type="xs:anyURI" form="qualified"/>
          </xs:complexType>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="POLICY-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="POLICY-SCHEMA1.0" LABEL="POLICY xml schema"
        CREATED="2008-07-02T05:09:44.359Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:p="urn:oasis:names:tc:xacml:1.0:policy"
            targetNamespace="urn:oasis:names:tc:xacml:1.0:policy" elementFormDefault="qualified">
          <xs:element name="Policy" type="p:Rules"/>
          <xs:element name="PolicySet" type="p:Policies"/>
          <xs:complexType name="Rules">
            <xs:sequence>
              <xs:any processContents="lax" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute name="PolicyId" type="xs:anyURI" use="required"/>
            <xs:attribute name="RuleCombiningAlgId" type="xs:anyURI" use="required"/>
          </xs:complexType>
          <xs:complexType name="Policies">
            <xs:sequence>
              <xs:any processContents="lax" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute name="PolicySetId" type="xs:anyURI" use="required"/>
            <xs:attribute name="PolicyCombiningAlgId" type="xs:anyURI" use="required"/>
          </xs:complexType>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>
</foxml:digitalObject>
