<?xml version="1.0" encoding="UTF-8"?>
<foxml:digitalObject xmlns:foxml="info:fedora/fedora-system:def/foxml#"
    VERSION="1.1" PID="fedora-system:ServiceDeployment-3.0">
  <foxml:objectProperties>
    <foxml:property NAME="info:fedora/fedora-system:def/model#state" VALUE="Active"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#label" VALUE="Content Model Object for Service Deployment Objects"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#ownerId" VALUE="fedoraAdmin"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#createdDate" VALUE="2008-07-02T05:09:43.796Z"/>
    <foxml:property NAME="info:fedora/fedora-system:def/view#lastModifiedDate" VALUE="2008-07-02T05:09:44.406Z"/>
  </foxml:objectProperties>

  <foxml:datastream ID="DC" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="DC1.0" LABEL="Dublin Core Record for this object"
        CREATED="2008-07-02T05:09:44.406Z" MIMETYPE="text/xml"
        FORMAT_URI="http://www.openarchives.org/OAI/2.0/oai_dc/">
      <foxml:xmlContent>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
            xmlns:dc="http://purl.org/dc/elements/1.1/"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/oai_dc/ http://www.openarchives.org/OAI/2.0/oai_dc.xsd">
  <dc:title>Content Model Object for Service Deployment Objects</dc:title>
  <dc:identifier>fedora-system:ServiceDeployment-3.0</dc:identifier>
</oai_dc:dc>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="RELS-EXT" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="RELS-EXT1.0" LABEL="RDF Statements about this object"
        CREATED="2008-07-02T05:09:44.406Z" MIMETYPE="application/rdf+xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraRELSExt-1.0">
      <foxml:xmlContent>
        <rdf:RDF xmlns:fedora-model="info:fedora/fedora-system:def/model#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
          <rdf:Description rdf:about="info:fedora/fedora-system:ServiceDeployment-3.0">
            <fedora-model:hasModel rdf:resource="info:fedora/fedora-system:ContentModel-3.0"/>
          </rdf:Description>
        </rdf:RDF>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="ONTOLOGY" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="ONTOLOGY1.0" LABEL="Class declaration for this content model"
        CREATED="2008-07-02T05:09:44.406Z" MIMETYPE="application/rdf+xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraOntology-1.0">
      <foxml:xmlContent>
        <rdf:RDF xmlns:owl="http://www.w3.org/2002/07/owl#"
            xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
            xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
          <owl:Class rdf:about="info:fedora/fedora-system:ServiceDeployment-3.0#class">
            <rdfs:subClassOf>
              <owl:Restriction>
                <owl:onProperty rdf:resource="info:fedora/fedora-system:def/model#isDeploymentOf"/>
                <owl:allValuesFrom rdf:resource="info:fedora/fedora-system:ServiceDefinition-3.0#class"/>
              </owl:Restriction>
            </rdfs:subClassOf>
            <rdfs:subClassOf>
              <owl:Restriction>
                <owl:onProperty rdf:resource="info:fedora/fedora-system:def/model#isContractorOf"/>
                <owl:allValuesFrom rdf:resource="info:fedora/fedora-system:ContentModel-3.0#class"/>
              </owl:Restriction>
            </rdfs:subClassOf>
          </owl:Class>
          <owl:Class rdf:about="info:fedora/fedora-system:ServiceDeployment-3.0#datastreams/METHODMAP/class"/>
          <owl:Class rdf:about="info:fedora/fedora-system:ServiceDeployment-3.0#datastreams/DSINPUTSPEC/class"/>
          <owl:Class rdf:about="info:fedora/fedora-system:ServiceDeployment-3.0#datastreams/WSDL/class"/>
          <owl:ObjectProperty rdf:about="info:fedora/fedora-system:def/model#isDeploymentOf"/>
          <owl:ObjectProperty rdf:about="info:fedora/fedora-system:def/model#isContractorOf"/>
        </rdf:RDF>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="DS-COMPOSITE-MODEL" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="DS-COMPOSITE-MODEL1.0" LABEL="Datastream Composite Model"
        CREATED="2008-07-02T05:09:44.406Z" MIMETYPE="text/xml"
        FORMAT_URI="info:fedora/fedora-system:FedoraDSCompositeModel-1.0">
      <foxml:xmlContent>
        <dsCompositeModel xmlns="info:fedora/fedora-system:def/dsCompositeModel#">
          <dsTypeModel ID="RELS-EXT">
            <form FORMAT_URI="info:fedora/fedora-system:FedoraRELSExt-1.0" MIME="application/rdf+xml"/>
          </dsTypeModel>
          <dsTypeModel ID="METHODMAP">
            <form FORMAT_URI="info:fedora/fedora-system:FedoraSDepMethodMap-1.1" MIME="text/xml"/>
            <extension name="SCHEMA">
              <reference type="datastream" value="METHODMAP-1.1-SCHEMA"/>
            </extension>
          </dsTypeModel>
          <dsTypeModel ID="DSINPUTSPEC">
            <form FORMAT_URI="info:fedora/fedora-system:FedoraDSInputSpec-1.1" MIME="text/xml"/>
            <extension name="SCHEMA">
              <reference type="datastream" value="DSINPUTSPEC-1.1-SCHEMA"/>
            </extension>
          </dsTypeModel>
          <dsTypeModel ID="WSDL">
            <form FORMAT_URI="http://schemas.xmlsoap.org/wsdl/" MIME="text/xml"/>
            <extension name="SCHEMA">
              <reference type="datastream" value="WSDL-SCHEMA"/>
            </extension>
          </dsTypeModel>
        </dsCompositeModel>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="METHODMAP-1.1-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="METHODMAP-1.1-SCHEMA1.0" LABEL="METHODMAP-1.1 xml schema"
        CREATED="2008-07-02T05:09:44.406Z" MIMETYPE="text/xml">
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
              <xs:element name="DatastreamInputParm" type="m:Input" minOccurs="0" maxOccurs="unbounded"/>
              <xs:element name="DefaultInputParm" type="m:Input" minOccurs="0" maxOccurs="unbounded"/>
              <xs:element name="MethodReturnType" type="m:Output"/>
            </xs:sequence>
            <xs:attribute name="operationName" type="xs:string"/>
            <xs:attribute name="operationLabel" type="xs:string"/>
            <xs:attribute name="wsdlMsgName" type="xs:string"/>
            <xs:attribute name="wsdlMsgOutput" type="xs:string"/>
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
          <xs:complexType name="Output">
            <xs:attribute name="wsdlMsgName" type="xs:string"/>
            <xs:attribute name="wsdlMsgTOMIME" type="xs:string"/>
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

  <foxml:datastream ID="DSINPUTSPEC-1.1-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="DSINPUTSPEC-1.1-SCHEMA1.0" LABEL="DSINPUTSPEC-1.1 xml schema"
        CREATED="2008-07-02T05:09:44.406Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:b="http://fedora.comm.nsdlib.org/service/bindspec"
            targetNamespace="http://fedora.comm.nsdlib.org/service/bindspec" elementFormDefault="qualified">
          <xs:element name="DSInputSpec" type="b:Inputs"/>
          <xs:complexType name="Inputs">
            <xs:sequence>
              <xs:element name="DSInput" type="b:Input" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute name="label" type="xs:string" use="required"/>
          </xs:complexType>
          <xs:complexType name="Input">
            <xs:sequence>
              <xs:element name="DSInputLabel" type="xs:string"/>
              <xs:element name="DSMIME" type="xs:string" maxOccurs="unbounded"/>
              <xs:element name="DSInputInstruction" type="xs:string"/>
            </xs:sequence>
            <xs:attribute name="wsdlMsgPartName" type="xs:string" use="required"/>
            <xs:attribute name="pid" type="xs:string"/>
            <xs:attribute name="DSMin" type="xs:nonNegativeInteger" use="required"/>
            <xs:attribute name="DSMax" type="xs:nonNegativeInteger" use="required"/>
            <xs:attribute name="DSOrdinality" type="xs:boolean" use="required"/>
          </xs:complexType>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>

  <foxml:datastream ID="WSDL-SCHEMA" STATE="A" CONTROL_GROUP="X" VERSIONABLE="false">
    <foxml:datastreamVersion ID="WSDL-SCHEMA1.0" LABEL="WSDL xml schema"
        CREATED="2008-07-02T05:09:44.406Z" MIMETYPE="text/xml">
      <foxml:xmlContent>
        <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:w="http://schemas.xmlsoap.org/wsdl/"
            targetNamespace="http://schemas.xmlsoap.org/wsdl/" elementFormDefault="qualified">
          <xs:element name="definitions" type="w:Document"/>
          <xs:complexType name="Document">
            <xs:sequence>
              <xs:any processContents="skip" minOccurs="0" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:anyAttribute processContents="lax"/>
          </xs:complexType>
        </xs:schema>
      </foxml:xmlContent>
    </foxml:datastreamVersion>
  </foxml:datastream>
</foxml:digitalObject>
