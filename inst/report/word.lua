-- A filter for pandoc. In Word too, the manager's page ends with a page break.
function Div(div)
  if div.classes:includes("front") then
    return { div, pandoc.RawBlock("openxml", '<w:p><w:r><w:br w:type="page"/></w:r></w:p>') }
  end
end
