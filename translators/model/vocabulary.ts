/** Namespaces by their usual prefix. */
export const NS = {
  access: 'http://fedora.info/definitions/1/0/access/',
  acl: 'http://www.w3.org/ns/auth/acl#',
  audit: 'http://fedora.info/definitions/v4/audit#',
  dc: 'http://purl.org/dc/elements/1.1/',
  dcterms: 'http://purl.org/dc/terms/',
  ebucore: 'http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#',
  evtype: 'http://id.loc.gov/vocabulary/preservation/eventType/',
  fedora: 'http://fedora.info/definitions/v4/repository#',
  iana: 'http://www.iana.org/assignments/relation/',
  islandora: 'http://islandora.ca/ontology/relsext#',
  ldp: 'http://www.w3.org/ns/ldp#',
  model: 'info:fedora/fedora-system:def/model#',
  oai_dc: 'http://www.openarchives.org/OAI/2.0/oai_dc/',
  ore: 'http://www.openarchives.org/ore/terms/',
  pcdm: 'http://pcdm.org/models#',
  premis: 'http://www.loc.gov/premis/rdf/v1#',
  proxy: 'urn:fcrepo3-proxy:def#',
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rel: 'info:fedora/fedora-system:def/relations-external#',
  view: 'info:fedora/fedora-system:def/view#',
  xml: 'http://www.w3.org/XML/1998/namespace',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
  xsi: 'http://www.w3.org/2001/XMLSchema-instance',
} as const;

export const RDF_TYPE = `${NS.rdf}type`;
export const HAS_MODEL = `${NS.model}hasModel`;
export const FOXML_1_1 = 'info:fedora/fedora-system:FOXML-1.1';
