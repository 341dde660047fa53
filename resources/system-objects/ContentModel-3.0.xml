<?xml version="1.0" encoding="UTF-8"?>
<!-- Clients see the labels, so they are Fedora 3.8.1's even where they misdescribe a schema. -->
<foxml:digitalObject xmlns:foxml="info:fedora/fedora-system:def/foxml#"
    VERSION="1.1" PID="fedora-system:ContentModel-3.0">
  <foxml:objectProperties>
    <foxml:property NAME="info:fedora/fedora-system:def/model#state" VALUE="Active"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#label" VALUE="Content Model Object for Content Model Objects"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#ownerId" VALUE="fedoraAdmin"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#createdDate" VALUE="2008-07-02T05:09:43.796Z"/>
    <foxml:property NAME="info:fedora/fedora-system:def/view#lastModifiedDate" VALUE="2008-07-02T05:09:44.015Z"/>
  </foxml:objectProperties>

  <foxml:datastream ID="DC" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="DC1.0" LABEL="Dublin Core Record for this object"
        CREATED="2008-07-02T05:09:44.015Z" MIMETYPE="text/xml"
        FORMAT_URI="http://www.openarchives.org/OAI/2.0/oai_dc/">
      <foxml:xmlContent>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
            xmlns:dc="http://purl.org/dc/elements/1.1/"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/oai_dc/ http://www.openarchives.org/OAI/2.0/oai_dc.xsd">
  <dc:title>Content Model Object for Content Model Objects</dc:title>
  <dc:identifier>fedora-system:ContentModel-3.0</dc:identifier>
</oai_dc:dc>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="RELS-EXT" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="RELS-EXT1.0" LABEL="RDF Statements about this object"
        CREATED="2008-07-02T05:09:44.015Z" MIMETYPE="application/rdf+xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraRELSExt-1.0">
      <foxml:xmlContent>
        <rdf:RDF xmlns:fedora-model="info:fedora/fedora-system:def/model#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
          <rdf:Description rdf:about="info:fedora/fedora-system:ContentModel-3.0">
            <fedora-model:hasModel rdf:resource="info:fedora/fedora-system:ContentModel-3.0"/>
          </rdf:Description>
        </rdf:RDF>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="ONTOLOGY" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="ONTOLOGY1.0" LABEL="Class declaration for this content model"
        CREATED="2008-07-02T05:09:44.015Z" MIMETYPE="application/rdf+xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraOntology-1.0">
      <foxml:xmlContent>
        <rdf:RDF xmlns:owl="http://www.w3.org/2002/07/owl#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
            xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
          <owl:Class rdf:about="info:fedora/fedora-system:ContentModel-3.0#class">
            <rdfs:subClassOf>
              <owl:Restriction>
                <owl:onProperty rdf:resource="info:fedora/fedora-system:def/model#hasService"/>
                <owl:allValuesFrom rdf:resource="info:fedora/fedora-system:ServiceDefinition-3.0#class"/>
              </owl:Restriction>
            </rdfs:subClassOf>
          </owl:Class>
          <owl:Class rdf:about="info:fedora/fedora-system:ContentModel-3.0#datastreams/RELS-EXT/class"/>
          <owl:Class rdf:about="info:fedora/fedora-system:ContentModel-3.0#datastreams/DS-COMPOSITE-MODEL/class"/>
          <owl:Class rdf:about="info:fedora/fedora-system:ContentModel-3.0#datastreams/ONTOLOGY/class"/>
          <owl:ObjectProperty rdf:about="info:fedora/fedora-system:def/model#hasService"/>
        </rdf:RDF>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="DS-COMPOSITE-MODEL" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="DS-COMPOSITE-MODEL1.0" LABEL="Datastream Composite Model"
        CREATED="2008-07-02T05:09:44.015Z" MIMETYPE="text/xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraDSCompositeModel-1.0">
      <foxml:xmlContent>
        <dsCompositeModel xmlns="info:fedora/fedora-system:def/dsCompositeModel#">
          <dsTypeModel ID="RELS-EXT">
            <form FORMAT_URI="info:fedora/fedora-system:FedoraRELSExt-1.0" MIME="application/rdf+xml"/>
          </dsTypeModel>
          <dsTypeModel ID="DS-COMPOSITE-MODEL" optional="true">
            <form FORMAT_URI="info:fedora/fedora-system:FedoraDSCompositeModel-1.0" MIME="text/xml"/>
            <extension name="SCHEMA">
              <reference type="datastream" value="DS-COMPOSITE-MODEL-SCHEMA"/>
            </extension>
          </dsTypeModel>
          <dsTypeModel ID="ONTOLOGY" optional="true">
            <form FORMAT_URI="info:fedora/fedora-system:FedoraOntology-1.0" MIME="application/rdf+xml"/>
            <extension name="SCHEMA">
              <reference type="datastream" value="RDF-SCHEMA"/>
            </extension>
          </dsTypeModel>
        </dsCompositeModel>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="DS-COMPOSITE-MODEL-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="DS-COMPOSITE-MODEL-SCHEMA1.0" LABEL="OAI DC xml schema"
        CREATED="2008-07-02T05:09:44.015Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:m="info:fedora/fedora-system:def/dsCompositeModel#"
            targetNamespace="info:fedora/fedora-system:def/dsCompositeModel#" elementFormDefault="qualified">
          <xs:element name="dsCompositeModel" type="m:Rules"/>
          <xs:complexType name="Rules">
            <xs:sequence>
              <xs:element name="dsTypeModel" type="m:Rule" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
          </xs:complexType>
          <xs:complexType name="Rule">
            <xs:sequence>
              <xs:element name="form" type="m:Form" minOccurs="0" maxOccurs="unbounded"/>
              <xs:element name="extension" type="m:Extension" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute name="ID" type="xs:string" use="required"/>
            <xs:attribute name="optional" type="xs:boolean"/>
          </xs:complexType>
          <xs:complexType name="Form">
            <xs:attribute name="MIME" type="xs:string"/>
            <xs:attribute name="FORMAT_URI" type="xs:anyURI"/>
          </xs:complexType>
          <xs:complexType name="Extension">
            <xs:sequence>
              <xs:any processContents="skip" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute name="name" type="xs:string" use="required"/>
          </xs:complexType>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="RDF-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="RDF-SCHEMA1.0" LABEL="RDF xml schema"
        CREATED="2008-07-02T05:09:44.015Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:owl="http://www.w3.org/2002/07/owl#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
            targetNamespace="http://www.w3.org/1999/02/22-rdf-syntax-ns#" elementFormDefault="qualified">
          <xs:import namespace="http://www.w3.org/2002/07/owl#" schemaLocation="$THIS$/OWL-SCHEMA"/>
          <xs:element name="RDF" type="rdf:Ontology"/>
          <xs:complexType name="Ontology">
            <xs:sequence>
              <xs:element ref="owl:Class" maxOccurs="unbounded"/>
              <xs:element ref="owl:ObjectProperty" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
          </xs:complexType>
          <xs:attribute name="about" type="xs:anyURI"/>
          <xs:attribute name="datatype" type="xs:anyURI"/>
          <xs:attribute name="resource" type="xs:anyURI"/>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="OWL-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="OWL-SCHEMA1.0" LABEL="OWL xml schema"
        CREATED="2008-07-02T05:09:44.015Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:owl="http://www.w3.org/2002/07/owl#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
            xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
            targetNamespace="http://www.w3.org/2002/07/owl#" elementFormDefault="qualified">
          <xs:import namespace="http://www.w3.org/1999/02/22-rdf-syntax-ns#" schemaLocation="$THIS$/RDF-SCHEMA"/>
          <xs:import namespace="http://www.w3.org/2000/01/rdf-schema#" schemaLocation="$THIS$/RDFS-SCHEMA"/>
          <xs:element name="Class" type="owl:NamedClass"/>
          <xs:element name="ObjectProperty" type="owl:NamedProperty"/>
          <xs:element name="Restriction" type="owl:Constraint"/>
          <xs:complexType name="NamedClass">
            <xs:sequence>
              <xs:element ref="rdfs:subClassOf" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute ref="rdf:about" use="required"/>
          </xs:complexType>
          <xs:complexType name="NamedProperty" mixed="true">
            <xs:attribute ref="rdf:about" use="required"/>
          </xs:complexType>
          <xs:complexType name="Constraint">
            <xs:sequence>
              <xs:element name="onProperty" type="owl:Link"/>
              <xs:choice>
                <xs:element name="allValuesFrom" type="owl:Link"/>
                <xs:element name="someValuesFrom" type="owl:Link"/>
                <xs:element name="cardinality" type="owl:Count"/>
                <xs:element name="minCardinality" type="owl:Count"/>
                <xs:element name="maxCardinality" type="owl:Count"/>
              </xs:choice>
            </xs:sequence>
          </xs:complexType>
          <xs:complexType name="Link" mixed="true">
            <xs:attribute ref="rdf:resource" use="required"/>
          </xs:complexType>
          <xs:complexType name="Count">
            <xs:simpleContent>
              <xs:extension base="xs:string">
                <xs:attribute ref="rdf:datatype" use="required"/>
              </xs:extension>
            </xs:simpleContent>
          </xs:complexType>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="RDFS-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="RDFS-SCHEMA1.0" LABEL="OWL xml schema"
        CREATED="2008-07-02T05:09:44.015Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:owl="http://www.w3.org/2002/07/owl#"
            xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
            targetNamespace="http://www.w3.org/2000/01/rdf-schema#" elementFormDefault="qualified">
          <xs:import namespace="http://www.w3.org/2002/07/owl#" schemaLocation="$THIS$/OWL-SCHEMA"/>
          <xs:element name="subClassOf" type="rdfs:Superclass"/>
          <xs:complexType name="Superclass">
            <xs:sequence>
              <xs:element ref="owl:Restriction"/>
            </xs:sequence>
          </xs:complexType>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>
</foxml:digitalObject>
