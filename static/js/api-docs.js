const domNode = document.getElementById("api-docs");
// The validator is a service of Swagger's, which the content security policy rules out.
SwaggerUIBundle({ domNode, url: domNode.dataset.url, validatorUrl: null, docExpansion: "none" });
