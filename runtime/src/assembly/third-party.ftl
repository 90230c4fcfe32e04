Sluice ships the libraries below, each under its own licence. Where a library offers a choice,
Sluice takes the first that is not a GNU licence. Some lie inside a sluice-*.jar.
The folder licenses/ has the texts: a subfolder for the licence and notices that a library
comes with, and a file for each licence of those that come with none. The source of each library
under a Mozilla licence is at its address below, and is used unchanged.
sbom.json has the same list, with checksums and the addresses of the licences.

<#list dependencyMap as entry>
<#assign library = entry.getKey()/>
${library.groupId}:${library.artifactId}:${library.version}
  ${entry.getValue()?join(", or ")}
<#if library.url??>
  ${library.url}
</#if>
</#list>
