// An object's methods as XML and as a page, and the page of its Dublin Core.
import { type Markup, xml } from '../../xml/escape.ts';
import { dated, facts, link, objectPage, table } from '../answers/html-pages.ts';
import {
  ACCESS,
  DECLARATION,
  dateAttribute,
  objectUrl,
  schemaAttributes,
  type Viewpoint,
} from '../answers/profiles.ts';
import type { DcField } from '../datastreams/dublin-core.ts';
import type { MethodParameter, Service } from './service.ts';

function parameterElement({ name, defaultValue, required, label, domain }: MethodParameter): Markup {
  const values = domain.map((value) => xml`<methodParmValue>${value}</methodParmValue>`);
  const inner = values.length > 0 ? xml`<methodParmDomain>${values}</methodParmDomain>` : undefined;
  return xml`<methodParm parmName="${name}" parmDefaultValue="${defaultValue}" parmRequired="${required}" parmLabel="${label}" >${inner}</methodParm>`;
}

/** `only` is the definition that the list was limited to. */
export function methodList({ pid, baseUrl, asOf }: Viewpoint, services: readonly Service[], only?: string): string {
  const about = xml`pid="${pid}"${dateAttribute('asOfDateTime', asOf)}${only ? xml` sDef="${only}"` : ''}`;
  const start = xml`<objectMethods xmlns="${ACCESS}" ${schemaAttributes(ACCESS, 'listMethods.xsd')}  ${about} baseURL="${baseUrl}/" >`;
  const definitions = services.map((service) => {
    const methods = service.methods.map(
      ({ name, parameters }) => xml`<method name="${name}" >${parameters.map(parameterElement)}</method>`,
    );
    return xml`<sDef pid="${service.pid}" >${methods}</sDef>`;
  });
  return xml`${DECLARATION}${start}${definitions}</objectMethods>`.text;
}

export function methodListPage(viewpoint: Viewpoint, services: readonly Service[]): string {
  const { pid, baseUrl, asOf } = viewpoint;
  const rows = services.flatMap((service) =>
    service.methods.map(({ name, parameters }) => [
      service.pid,
      link(
        `${objectUrl(baseUrl, pid)}/methods/${[service.pid, name].map(encodeURIComponent).join('/')}${dated(asOf)}`,
        name,
      ),
      parameters.map((parameter) => parameter.name + (parameter.required ? ' (required)' : '')).join(', '),
    ]),
  );
  return objectPage(viewpoint, `Methods of ${pid}`, table(['Definition', 'Method', 'Parameters'], rows), 'Methods');
}

export function dublinCorePage(viewpoint: Viewpoint, fields: readonly DcField[]): string {
  const rows = fields.map(({ name, value }) => [name, value] as const);
  return objectPage(viewpoint, `Dublin Core of ${viewpoint.pid}`, facts(rows), 'Profile');
}
