import { datastreamUri } from '../../model/identifiers.ts';
import type { DatastreamVersion } from '../../model/object.ts';
import { isLiteral, type Triple } from '../../model/triple.ts';
import { NS } from '../../model/vocabulary.ts';

// The types that a stock Fedora 3 knows, as `subtype=extension`. A subtype alone is its own extension.
const STOCK_TYPES = {
  application: `java=class java-archive=jar mac-binhex40=hqx mathml+xml=mathml msword=doc oda ogg pdf postscript=ps
    rdf+xml=rdf vnd.mif=mif vnd.mozilla.xul+xml=xul vnd.ms-excel=xls vnd.ms-word=doc vnd.ms-powerpoint=ppt
    vnd.oasis.opendocument.chart=odc vnd.oasis.opendocument.database=odb vnd.oasis.opendocument.formula=odf
    vnd.oasis.opendocument.graphics=odg vnd.oasis.opendocument.graphics-template=otg vnd.oasis.opendocument.image=odi
    vnd.oasis.opendocument.presentation=odp vnd.oasis.opendocument.presentation-template=otp
    vnd.oasis.opendocument.spreadsheet=ods vnd.oasis.opendocument.spreadsheet-template=ots
    vnd.oasis.opendocument.text=odt vnd.oasis.opendocument.text-master=odm vnd.oasis.opendocument.text-template=ott
    vnd.oasis.opendocument.text-web=oth vnd.openxmlformats-officedocument.wordprocessingml.document=docx
    vnd.openxmlformats-officedocument.spreadsheetml.sheet=xlsx
    vnd.openxmlformats-officedocument.presentationml.presentation=pptx
    vnd.openxmlformats-officedocument.presentationml.slideshow=ppsx vnd.rn-realmedia=rm vnd.wap.wmlc=wmlc
    vnd.wap.wmlscriptc=wmlscriptc voicexml+xml=vxml x-aim x-bcpio x-compress=z x-cpio x-csh x-dvi x-gtar x-gzip=gz x-hdf
    xhtml+xml=xhtml x-java-jnlp-file=jnlp x-latex xml xml-dtd=dtd x-netcdf=cdf x-sh x-shar x-shockwave-flash=swf
    xslt+xml=xslt x-stuffit=sit x-sv4cpio x-sv4crc x-tar x-tcl x-tex x-texinfo x-troff=tr x-troff-man=man x-troff-me=me
    x-troff-ms=ms x-ustar x-visio=vsd x-wais-source=src x-x509-ca-cert=cer zip`,
  audio: 'basic=au midi=mid mpeg=mp3 x-aiff=aif x-midi=smf x-mpeg=mpa x-mpegurl=m3u x-scpls=pls x-wav',
  image: `bmp gif ief jpeg=jpg pict=pic png svg+xml=svg tiff vnd.wap.wbmp=wbmp x-cmu-raster=ras x-icon=ico x-jg=art
    x-macpaint=pnt x-photoshop=psd x-portable-anymap=pnm x-portable-bitmap=pbm x-portable-graymap=pgm
    x-portable-pixmap=ppm x-quicktime=qtif x-rgb x-xbitmap=xbm x-xpixmap=xpm x-xwindowdump=xwd`,
  model: 'vrml',
  text: `css html javascript=js plain=txt richtext=rtx rtf tab-separated-values=tsv vnd.sun.j2me.app-descriptor=jad
    vnd.wap.wml=wml vnd.wap.wmlscript=wmls x-component=htc xml x-setext=etx`,
  video:
    'mp4 mpeg=mpg quicktime=mov x-dv x-ms-asf=asf x-msvideo=avi x-ms-wmv=wmv x-rad-screenplay=avx x-sgi-movie=movie',
};

export const STOCK_EXTENSIONS: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(STOCK_TYPES).flatMap(([type, entries]) =>
    entries.split(/\s+/).map((entry) => {
      const [subtype = '', extension = subtype.replace(/^x-/, '')] = entry.split('=');
      return [`${type}/${subtype}`, extension];
    }),
  ),
);

export const NAME_SOURCES = ['rels', 'label', 'id'] as const;
export type NameSource = (typeof NAME_SOURCES)[number];

/** When a name gets the extension of its type. `ifmissing` is when it has no dot. */
export const EXTENSION_RULES = ['never', 'always', 'ifmissing'] as const;

export interface FileNaming {
  /** The first of these that gives a name holds. */
  readonly sources: readonly NameSource[];
  readonly extensionRules: Readonly<Record<NameSource | 'default', (typeof EXTENSION_RULES)[number]>>;
  readonly defaultName: string;
  /** For a type that has none. It may be empty. */
  readonly defaultExtension: string;
  /** Whether content is named even if no download was asked for. */
  readonly inline: boolean;
}

function nameInRels(uri: string, relsInt: readonly Triple[]): string {
  const given = relsInt.find(
    ({ subject, predicate }) => subject === uri && predicate === `${NS.model}downloadFilename`,
  );
  return given && isLiteral(given.object) ? given.object.text : '';
}

/** `extension` is that of the content's type, if it has one. */
export function downloadFileName(
  pid: string,
  { datastream, version }: DatastreamVersion,
  relsInt: readonly Triple[],
  naming: FileNaming,
  extension = naming.defaultExtension,
): string {
  const names = {
    rels: nameInRels(datastreamUri(pid, datastream.id), relsInt),
    label: version.label,
    id: datastream.id,
  };
  const source = naming.sources.find((each) => names[each]);
  const [name, rule] = [source ? names[source] : naming.defaultName, naming.extensionRules[source ?? 'default']];
  const isExtended = extension && (rule === 'always' || (rule === 'ifmissing' && !name.includes('.')));
  return (isExtended ? `${name}.${extension}` : name).replace(/[\\/*?<>:|";,%#$]/g, '');
}
