// Draws random calls on one object. Inputs that a numbered difference covers are not drawn.
import { NS } from '../../translators/model/vocabulary.ts';
import { binaryContent, datastream, foxml, version, xmlContent } from '../support/foxml.ts';

export const ORIGIN = {
  '/one.xml': { body: '<one/>', headers: { 'content-type': 'text/xml' } },
  '/two.txt': { body: 'two é', headers: { 'content-type': 'text/plain' } },
};

const IDS = ['A', 'A', 'B', 'B', 'c.1', 'DC', 'RELS-EXT', 'RELS-INT'];
const TEXTS = ['x', ' ', '\n  ', 'a b', ' lead', 'trail ', '&amp;&lt;&gt;"\'', 'é😀', 'l1\n  l2', '\t', '\u00a0'];
const OBJECT = {
  label: ['', 'Tide', 'é <&> "😀"', ' padded '],
  ownerId: ['', 'ann', 'ann,bo'],
  state: ['A', 'A', 'I', 'D'],
};
const DATASTREAM = {
  dsLabel: ['', 'L é', 'x.y', '<&>'],
  versionable: ['true', 'false'],
  dsState: ['A', 'A', 'I', 'D'],
  formatURI: ['', 'urn:f'],
  altIDs: ['a', 'b c'],
  checksumType: ['MD5', 'SHA-1', 'SHA-256', 'DISABLED'],
  mimeType: ['text/plain', 'text/xml', 'a/b'],
  logMessage: ['', 'why & <how>'],
};
const ATTRIBUTES = {
  z: ['1', ''],
  A: ['a&amp;b', "&lt;>'"],
  'p:k': ['😀 é'],
  'xml:lang': ['en'],
  'xml:space': ['preserve', 'default'],
  'xmlns:q': ['urn:u', 'urn:v'],
  xmlns: ['urn:u', 'urn:v'],
};

export class Operations {
  /** The names under which the dates of earlier writes were captured. */
  dates = [];
  /** The control group of each datastream that exists. */
  groups = new Map();

  constructor(pid, seed) {
    this.pid = pid;
    this.object = `/objects/${pid}`;
    this.state = Math.imul(seed, 0x9e3779b1);
  }

  random() {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return this.state / 2 ** 32;
  }

  chance = (share) => this.random() < share;
  pick = (list) => list[Math.floor(this.random() * list.length)];
  several = (most, draw) => Array.from({ length: Math.floor(this.random() * (most + 1)) }, (_, i) => draw(i)).join('');
  some = (table, share) =>
    Object.entries(table).flatMap(([key, list]) => (this.chance(share) ? [[key, this.pick(list)]] : []));
  query = (table, share) => new URLSearchParams(this.some(table, share)).toString();
  id = () => this.pick(this.groups.size > 0 && this.chance(0.7) ? [...this.groups.keys()] : IDS);

  /** A parameter with the date of an earlier write, or one among the ingested versions, or nothing. */
  date(name, share) {
    if (!this.chance(share)) return '';
    const old = this.dates.length === 0 || this.chance(0.15);
    return `&${name}=${old ? `201${this.pick([0, 1, 2])}-06-01T00:00:00.000Z` : `{{${this.pick(this.dates.slice(-8))}|url}}`}`;
  }

  element(depth = 0) {
    const name = this.pick(['a', 'b', 'p:c']);
    const attributes = this.some(ATTRIBUTES, 0.12).map(([key, value]) => ` ${key}="${value}"`);
    const inside =
      depth > 2 ? '' : this.several(3, () => (this.chance(0.5) ? this.element(depth + 1) : this.pick(TEXTS)));
    return `<${name}${depth ? '' : ' xmlns:p="urn:p"'}${attributes.join('')}>${inside}</${name}>`;
  }

  /** XML that suits the datastream. */
  document(id) {
    if (id === 'DC') {
      const fields = this.several(4, () => {
        const name = `dc:${this.pick(['title', 'title', 'subject', 'identifier', 'creator'])}`;
        return `<${name}${this.chance(0.2) ? ' xml:lang="en"' : ''}>${this.pick(TEXTS)}</${name}>`;
      });
      return `<oai_dc:dc xmlns:oai_dc="${NS.oai_dc}" xmlns:dc="${NS.dc}">${fields}</oai_dc:dc>`;
    }
    if (!id.startsWith('RELS-')) return this.element();
    const values = [
      ' rdf:resource="info:fedora/other:1">',
      ' rdf:resource="urn:x:1">',
      '>v',
      '>é &amp; "w"',
      ` rdf:datatype="${NS.xsd}int">7`,
    ];
    const triples = this.several(3, (i) => `<e:${'abc'[i]}${this.pick(values)}</e:${'abc'[i]}>`);
    const about = `info:fedora/${this.pid}${id === 'RELS-INT' ? '/A' : ''}`;
    return `<rdf:RDF xmlns:rdf="${NS.rdf}" xmlns:e="urn:e#"><rdf:Description rdf:about="${about}">${triples}</rdf:Description></rdf:RDF>`;
  }

  /** The rest of a request that gives a datastream content. */
  content(id, group) {
    const special = /^(DC|RELS-)/.test(id);
    if ('ER'.includes(group) || (group === 'M' && !special && this.chance(0.2)))
      return { query: `&dsLocation={{origin|url}}${this.pick(Object.keys(ORIGIN))}` };
    if (group === 'M' && !special && this.chance(0.4))
      return {
        headers: { 'content-type': 'image/png' },
        base64: btoa(`\xff${this.several(4, () => this.pick('\0\r\n\xfe'))}`),
      };
    return { headers: { 'content-type': this.pick(['text/xml', 'application/xml']) }, body: this.document(id) };
  }

  ingest() {
    const request = { method: 'POST', path: this.object, headers: { accept: 'text/plain' } };
    if (this.chance(0.4))
      return {
        ...request,
        path: `${this.object}?${this.query({ label: OBJECT.label, ownerId: OBJECT.ownerId }, 0.5)}`,
      };
    const datastreams = [...new Set(IDS)]
      .filter(() => this.chance(0.4))
      .map((id, n) => {
        const group = this.pick('XM');
        const one = (i) => {
          const text = this.document(id);
          const content = group === 'X' ? xmlContent(text) : binaryContent(text);
          return version(`${id}.${i}`, content, `CREATED="201${i}-0${n + 1}-01T00:00:00.000Z"`);
        };
        return datastream(id, group, one(0) + this.several(2, (i) => one(i + 1)));
      });
    return {
      ...request,
      headers: { ...request.headers, 'content-type': 'text/xml' },
      body: foxml(this.pid, datastreams.join('')),
    };
  }

  addDatastream() {
    const id = this.pick(IDS);
    const group = this.pick(/^(DC|RELS-)/.test(id) ? 'XXM' : 'XXMMMER');
    const { query = '', ...rest } = this.content(id, this.groups.get(id) ?? group);
    const path = `${this.object}/datastreams/${id}?controlGroup=${group}&${this.query(DATASTREAM, 0.25)}${query}`;
    return { method: 'POST', path, ...rest };
  }

  modifyDatastream() {
    const id = this.id();
    const { query = '', ...rest } = this.chance(0.6) ? this.content(id, this.groups.get(id) ?? 'M') : {};
    const path = `${this.object}/datastreams/${id}?${this.query(DATASTREAM, 0.2)}${query}${this.date('lastModifiedDate', 0.1)}`;
    return { method: 'PUT', path, ...rest };
  }

  purgeDatastream() {
    return {
      method: 'DELETE',
      path: `${this.object}/datastreams/${this.id()}?${this.date('startDT', 0.5)}${this.date('endDT', 0.5)}`,
    };
  }

  modifyObject() {
    return { method: 'PUT', path: `${this.object}?${this.query(OBJECT, 0.4)}${this.date('lastModifiedDate', 0.1)}` };
  }

  relationship() {
    const object = this.pick([
      'info:fedora/other:1',
      'urn:x:1',
      'v&isLiteral=true',
      `7&isLiteral=true&datatype=${encodeURIComponent(`${NS.xsd}int`)}`,
    ]);
    const query = `predicate=urn:e%23${this.pick('ab')}&object=${object}${this.chance(0.3) ? `&subject=info:fedora/${this.pid}/A` : ''}`;
    const [method, path] = this.chance(0.6) ? ['POST', 'relationships/new'] : ['DELETE', 'relationships'];
    return { method, path: `${this.object}/${path}?${query}`, headers: { accept: 'text/plain' } };
  }

  write() {
    const kinds = { addDatastream: 6, modifyDatastream: 7, purgeDatastream: 3, modifyObject: 2, relationship: 3 };
    return this[this.pick(Object.entries(kinds).flatMap(([kind, weight]) => Array(weight).fill(kind)))]();
  }

  read() {
    const [asOf, stream] = [this.date('asOfDateTime', 0.5), `${this.object}/datastreams/${this.id()}`];
    const fields = 'pid label state ownerId cDate mDate title subject identifier creator'.replace(
      /(\w+) ?/g,
      '&$1=true',
    );
    const paths = [
      `${this.object}?format=xml${asOf}`,
      `${this.object}/versions?format=xml`,
      `${this.object}/datastreams?format=xml${asOf}`,
      `${this.object}/relationships?format=${this.pick(['n-triples', 'xml'])}`,
      `${this.object}/export?context=${this.pick(['archive', 'migrate', 'public'])}`,
      `${stream}?format=xml&validateChecksum=true${asOf}`,
      `${stream}/history?format=xml`,
      `${stream}/content?${asOf}`,
      `${stream}/content?${asOf}`,
      `/objects?query=pid%3D${this.pid}&resultFormat=xml${fields}`,
      `/risearch?type=triples&lang=spo&format=N-Triples&query=${encodeURIComponent(`<info:fedora/${this.pid}${this.pick(['', '', '/A'])}> * *`)}`,
    ];
    return { method: 'GET', path: this.pick(paths) };
  }
}
