<?xml version="1.0" encoding="UTF-8"?>
<!-- Clients see the labels, so they are Fedora 3.8.1's even where they misdescribe a schema. -->
<foxml:digitalObject xmlns:foxml="info:fedora/fedora-system:def/foxml#"
    VERSION="1.1" PID="fedora-system:ServiceDefinition-3.0">
  <foxml:objectProperties>
    <foxml:property NAME="info:fedora/fedora-system:def/model#state" VALUE="Active"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#label" VALUE="Content Model Object for Service Definition Objects"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#ownerId" VALUE="fedoraAdmin"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#createdDate" VALUE="2008-07-02T05:09:43.796Z"/>
    <foxml:property NAME="info:fedora/fedora-system:def/view#lastModifiedDate" VALUE="2008-07-02T05:09:44.375Z"/>
  </foxml:objectProperties>

  <foxml:datastream ID="DC" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="DC1.0" LABEL="Dublin Core Record for this object"
        CREATED="2008-07-02T05:09:44.375Z" MIMETYPE="text/xml"
        FORMAT_URI="http://www.openarchives.org/OAI/2.0/oai_dc/">
      <foxml:xmlContent>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
            xmlns:dc="http://purl.org/dc/elements/1.1/"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/oai_dc/ http://www.openarchives.org/OAI/2.0/oai_dc.xsd">
  <dc:title>Content Model Object for Service Definition Objects</dc:title>
  <dc:identifier>fedora-system:ServiceDefinition-3.0</dc:identifier>
</oai_dc:dc>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="RELS-EXT" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="RELS-EXT1.0" LABEL="RDF Statements about this object"
        CREATED="2008-07-02T05:09:44.375Z" MIMETYPE="application/rdf+xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraRELSExt-1.0">
      <foxml:xmlContent>
        <rdf:RDF xmlns:fedora-model="info:fedora/fedora-system:def/model#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
          <rdf:Description rdf:about="info:fedora/fedora-system:ServiceDefinition-3.0">
            <fedora-model:hasModel rdf:resource="info:fedora/fedora-system:ContentModel-3.0"/>
          </rdf:Description>
        </rdf:RDF>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="ONTOLOGY" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="ONTOLOGY1.0" LABEL="Class declaration for this content model"
        CREATED="2008-07-02T05:09:44.375Z" MIMETYPE="application/rdf+xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraOntology-1.0">
      <foxml:xmlContent>
        <rdf:RDF xmlns:owl="http://www.w3.org/2002/07/owl#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
            xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
          <owl:Class rdf:about="info:fedora/fedora-system:ServiceDefinition-3.0#class"/>
          <owl:Class rdf:about="info:fedora/fedora-system:ServiceDefinition-3.0#datastreams/RELS-EXT/class"/>
          <owl:Class rdf:about="info:fedora/fedora-system:ServiceDefinition-3.0#datastreams/METHODMAP/class"/>
        </rdf:RDF>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="DS-COMPOSITE-MODEL" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="DS-COMPOSITE-MODEL1.0" LABEL="Datastream Composite Model"
        CREATED="2008-07-02T05:09:44.375Z" MIMETYPE="text/xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraDSCompositeModel-1.0">
      <foxml:xmlContent>
        <dsCompositeModel xmlns="info:fedora/fedora-system:def/dsCompositeModel#">
          <dsTypeModel ID="RELS-EXT">
            <form FORMAT_URI="info:fedora/fedora-system:FedoraRELSExt-1.0" MIME="application/rdf+xml"/>
          </dsTypeModel>
          <dsTypeModel ID="METHODMAP">
            <form FORMAT_URI="info:fedora/fedora-system:FedoraSDefMethodMap-1.0" MIME="text/xml"/>
            <extension name="SCHEMA">
              <reference type="datastream" value="METHODMAP-SCHEMA"/>
            </extension>
          </dsTypeModel>
        </dsCompositeModel>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="METHODMAP-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="METHODMAP-SCHEMA1.0" LABEL="OAI DC xml schema"
        CREATED="2008-07-02T05:09:44.375Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:m="http://fedora.comm.nsdlib.org/service/methodmap"
            targetNamespace="http://fedora.comm.nsdlib.org/service/methodmap" elementFormDefault="qualified">
          <xs:element name="MethodMap" type="m:Methods"/>
          <xs:complexType name="Methods">
            <xs:sequence>
              <xs:element name="Method" type="m:Operation" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute name="name" type="xs:string" use="required"/>
          </xs:complexType>
          <xs:complexType name="Operation">
            <xs:sequence>
              <xs:element name="UserInputParm" type="m:UserInput" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute name="operationName" type="xs:string"/>
            <xs:attribute name="operationLabel" type="xs:string"/>
          </xs:complexType>
          <xs:complexType name="Input">
            <xs:attribute name="parmName" type="xs:string"/>
            <xs:attribute name="label" type="xs:string"/>
            <xs:attribute name="defaultValue" type="xs:string"/>
            <xs:attribute name="required" type="xs:boolean"/>
            <xs:attribute name="passBy" type="m:Passing"/>
          </xs:complexType>
          <xs:complexType name="UserInput">
            <xs:complexContent>
              <xs:extension base="m:Input">
                <xs:sequence>
                  <xs:element name="ValidParmValues" type="m:Choices" minOccurs="0"/>
                </xs:sequence>
              </xs:extension>
            </xs:complexContent>
          </xs:complexType>
          <xs:complexType name="Choices">
            <xs:sequence>
              <xs:element name="ValidParm" type="m:Choice" maxOccurs="unbounded"/>
            </xs:sequence>
          </xs:complexType>
          <xs:complexType name="Choice">
            <xs:attribute name="value" type="xs:string" use="required"/>
          </xs:complexType>
          <xs:simpleType name="Passing">
            <xs:restriction base="xs:string">
              <xs:enumeration value="URL_REF"/>
              <xs:enumeration value="VALUE"/>
            </xs:restriction>
          </xs:simpleType>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>
</foxml:digitalObject>
