// The options that fedora.fcfg had, and that shape the answers.
import { z } from 'zod';
import { EXTENSION_RULES } from '../../translators/fedora3/datastreams/file-name.ts';
import { CHECKSUM_TYPES } from '../../translators/model/checksum.ts';
import { STOCK_CONTEXT_PATH } from '../common/urls.ts';
import { isPidNamespace } from '../repository/objects/pids.ts';
import { number, option, text } from './option.ts';

const controlGroup = z.enum(['X', 'M']);

const extensionRule = (source: string, stock: (typeof EXTENSION_RULES)[number]) =>
  option(
    'when',
    `when ${source} gets its type's extension: never, always or ifmissing`,
    z.enum(EXTENSION_RULES).default(stock),
  );

/** fedora.fcfg gives it without slashes. */
const contextPath = z
  .string()
  .overwrite((path) => `/${path.replace(/^\/|\/$/g, '')}`)
  .regex(/^(\/[\w~-][\w.~-]*)+$/, 'must be a path of letters, digits and -._~, such as /fedora')
  .refine((path) => !/^\/(healthz|readyz|metrics|openapi\.json)$/.test(path), 'is a path that the proxy has itself');

export const repositoryOptions = {
  contextPath: option('path', 'the path under which the API is served', contextPath.default(STOCK_CONTEXT_PATH)),
  repositoryName: option('text', 'the name that describe gives', text.default('Fedora Repository')),
  adminEmails: option(
    'list',
    'the addresses that describe gives, separated by spaces',
    z.string().default('admin@example.org'),
  ),
  oaiDomain: option('name', 'the OAI namespace that describe gives', text.default('example.org')),
  oaiName: option('text', "the name that OAI-PMH gives, if not the repository's", text.optional()),
  oaiAdminEmails: option('list', "the addresses that OAI-PMH gives, if not the repository's", text.optional()),
  searchMaxResults: option('number', 'the largest page of findObjects', number(z.int().positive()).default(100)),
  searchSessionSeconds: option(
    'seconds',
    'how long a token of findObjects or OAI-PMH lasts',
    number(z.number().positive()).default(500),
  ),
  queryTimeout: option('seconds', 'how long a search may run', number(z.number().positive().max(86_400)).default(30)),
  queryProcesses: option('number', 'how many searches may run at once', number(z.int().positive()).default(6)),
  queryAliases: option(
    'list',
    'more aliases for the resource index, as NAME=URI, separated by spaces',
    z
      .string()
      .regex(/^\s*([\w.-]+=\S+(\s+|$))*$/, 'must be NAME=URI, separated by spaces')
      .optional(),
  ),
  pidNamespace: option(
    'name',
    'the namespace of new PIDs',
    text.refine(isPidNamespace, 'must be letters, digits, dots and dashes').default('changeme'),
  ),
  retainPids: option(
    'list',
    'the namespaces in which a document keeps its PID when the request names none, or * for all',
    z
      .string()
      .regex(/^(\*|[\sA-Za-z\d.,-]*)$/, 'must be PID namespaces, or * alone')
      .default('*'),
  ),
  checksum: option(
    'type',
    'the checksum for content that comes without a type',
    z.enum([...CHECKSUM_TYPES, 'DISABLED']).default('DISABLED'),
  ),
  dcControlGroup: option('X|M', 'the control group of a DC that the proxy makes', controlGroup.default('X')),
  relsControlGroup: option(
    'X|M',
    'the control group of a RELS-EXT or RELS-INT that the proxy makes',
    controlGroup.default('X'),
  ),
  downloadNames: option(
    'list',
    "where a download's file name comes from, in order: rels (RELS-INT), label, id",
    z
      .string()
      .regex(/^[\s,]*((rels|label|id)([\s,]+|$))*$/, 'must be some of rels, label and id')
      .default('rels label id'),
  ),
  downloadExtensionRels: extensionRule('a name from RELS-INT', 'never'),
  downloadExtensionLabel: extensionRule('a name from the label', 'always'),
  downloadExtensionId: extensionRule('a name from the id', 'ifmissing'),
  downloadExtensionDefault: extensionRule('the default name', 'never'),
  downloadDefaultName: option('text', 'the file name where no source gives one', z.string().default('download')),
  downloadDefaultExtension: option('text', 'the extension for a type that has none', z.string().default('bin')),
  downloadInline: option(
    'named|unnamed',
    'whether content has a file name even without download=true',
    z.enum(['named', 'unnamed']).default('named'),
  ),
  uploadMinutes: option('minutes', 'how long an upload is kept', number(z.number().positive()).default(5)),
};
