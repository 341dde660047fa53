/** Calls a SOAP operation with arguments that are already XML. */
export function soap(proxy, { name, namespace }, operation, args = {}, options = {}) {
  const children = Object.entries(args).map(([key, text]) => `<${key}>${text}</${key}>`);
  const body = `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/">
    <e:Body><t:${operation} xmlns:t="${namespace}">${children.join('')}</t:${operation}></e:Body></e:Envelope>`;
  return proxy.send('POST', `/services/${name}`, { type: 'text/xml', body, ...options });
}
