// From 150 rows, Swagger UI draws only those in view, where neither Tab nor a search finds the rest.
// So the sections are on two pages.
const FURTHER = /survey|explor|publish|region|people|account|token/i;
const further = new URLSearchParams(location.search).has("further");
const taggedOperations = (all) => (...given) => all(...given).filter((_, tag) => FURTHER.test(tag) === further);

SwaggerUIBundle({
  plugins: [() => ({ statePlugins: { spec: { wrapSelectors: { taggedOperations } } } })],
  url: "/openapi.json",
  dom_id: "#api",
  validatorUrl: null,
  tryItOutEnabled: true,
  defaultModelsExpandDepth: -1,
  syntaxHighlight: false,
});

// Swagger UI leaves its boxes without names.
new MutationObserver(() => {
  for (const box of document.querySelectorAll("#api :is(textarea, .parameters input):not([aria-label])")) {
    box.ariaLabel = box.placeholder || "Request body";
  }
}).observe(document.getElementById("api"), { childList: true, subtree: true });
