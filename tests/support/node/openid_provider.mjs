// An OpenID provider on loopback. Arguments: the client's secret and its redirect URL. It prints its issuer.
import { generateKeyPairSync, sign } from "node:crypto";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";

const [secret, redirect] = process.argv.slice(2);
const newKey = () => generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;
const key = newKey();
const groups = { alice: ["traders", "canteen"], gita: ["growth", "auditors"], nobody: ["canteen"] };
// A login is a `sub`, or "SUB=NAME" to give that person a new name. These people have other claims than the usual.
const names = {};
const others = {
  overage: { groups: undefined, _claim_names: { groups: "src1" }, _claim_sources: { src1: { endpoint: "https://graph.example" } } },
  ungrouped: { groups: undefined },
  verified: { email_verified: true },
  unverified: { email_verified: false },
};
// These people's ID tokens are signed again, with something wrong. The control's has nothing wrong.
const faults = {
  control: {},
  issuer: { iss: "http://localhost/another" },
  audience: { aud: "another-client" },
  expiry: { exp: 1000 },
  signature: {},
  overage: others.overage,
};

const server = createServer();
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const issuer = `http://127.0.0.1:${server.address().port}`;
const provider = new Provider(issuer, {
  clients: ["gateway", "poster"].map((client_id) => ({ client_id, client_secret: secret, redirect_uris: [redirect] })),
  jwks: { keys: [{ ...key.export({ format: "jwk" }), kid: "one" }] },
  cookies: { keys: [secret] },
  pkce: { required: () => true },
  claims: { profile: ["preferred_username", "groups"], email: ["email", "email_verified"] },
  features: { devInteractions: { enabled: false } },
  findAccount: (_context, sub) => ({
    accountId: sub,
    claims: () => ({
      sub,
      preferred_username: names[sub] ?? sub,
      email: `${sub}@example.com`,
      groups: groups[sub] ?? ["traders"],
      ...others[sub],
    }),
  }),
});

provider.use(async (context, next) => {
  await next();
  // The library takes a secret either way, and some providers do not.
  if (context.oidc?.route === "token" && context.oidc.client?.clientId === "poster" && context.get("authorization")) {
    Object.assign(context, { status: 401, body: { error: "invalid_client" } });
  }
  if (!context.body?.id_token) return;
  const [header, payload] = context.body.id_token.split(".");
  const claims = JSON.parse(Buffer.from(payload, "base64url"));
  if (!(claims.sub in faults)) return;
  const signed = `${header}.${Buffer.from(JSON.stringify({ ...claims, ...faults[claims.sub] })).toString("base64url")}`;
  const signature = sign("sha256", Buffer.from(signed), claims.sub === "signature" ? newKey() : key);
  context.body.id_token = `${signed}.${signature.toString("base64url")}`;
});

const serve = provider.callback();
server.on("request", async (request, response) => {
  if (!request.url.startsWith("/interaction/")) return serve(request, response);
  if (request.method === "GET") {
    response.setHeader("Content-Type", "text/html");
    return response.end('<form method="post"><input name="login"><button>Go on</button></form>');
  }
  const [accountId, name] = new URLSearchParams(await text(request)).get("login").split("=");
  names[accountId] = name;
  const { params } = await provider.interactionDetails(request, response);
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  await provider.interactionFinished(request, response, { login: { accountId }, consent: { grantId: await grant.save() } });
});
console.log(issuer);
process.stdin.on("end", () => process.exit()).resume();
