// Keeps the classes of the kinds that were asked for.
def classes = [step: 'Step|Connector', codec: 'Codec', crypto: 'Crypto', transport: 'Transport']
def asked = request.properties.getProperty('kind').tokenize(', ')
def project = new File(request.outputDirectory, request.artifactId)
if (!asked || !classes.keySet().containsAll(asked)) {
  throw new IllegalArgumentException('kind is one or more of ' + classes.keySet().join(', '))
}
def unwanted = classes.findAll { !(it.key in asked) }.values().join('|')
new File(project, 'src').eachFileRecurse {
  if (it.name ==~ ('My(' + unwanted + ')(Test)?[.]java')) {
    it.delete()
  }
}
