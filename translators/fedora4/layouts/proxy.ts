// How the proxy describes the objects that it makes: the Islandora mapping, as far as Fedora 4 allows.
import { NS } from '../../model/vocabulary.ts';
import type { Layout } from './layout.ts';

const { access, dcterms, islandora, premis } = NS;

const SOLUTION_PACKS = ['collection', 'book', 'page', 'compound', 'newspaper', 'newspaperIssue', 'newspaperPage'];

export const proxyLayout: Layout = {
  name: 'proxy',
  pid: { predicates: [`${dcterms}identifier`] },
  markers: [],
  object: {
    label: [`${dcterms}title`],
    state: [`${access}objState`],
    ownerId: [`${premis}hasAgentName`],
    createdDate: [`${premis}hasDateCreatedByApplication`],
    lastModifiedDate: [`${premis}hasEventDateTime`],
  },
  datastream: {
    id: [],
    label: [`${dcterms}title`],
    state: [`${access}objState`],
    formatUri: [`${premis}formatDesignation`],
    altIds: [`${dcterms}identifier`],
    firstDate: [],
    versionDate: [`${premis}hasDateCreatedByApplication`],
  },
  stateLetters: false,
  ignored: [],
  predicates: { [`${islandora}hasLanguage`]: [`${dcterms}language`] },
  models: {
    [`${islandora}largeImage`]: 'islandora:sp_large_image_cmodel',
    ...Object.fromEntries(SOLUTION_PACKS.map((name) => [islandora + name, `islandora:${name}CModel`])),
  },
  linksResources: false,
  objectSnapshots: false,
};
