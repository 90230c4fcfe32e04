package dev.sluice.features.bnd;

import aQute.bnd.osgi.Analyzer;
import aQute.bnd.osgi.Resource;
import java.io.InputStream;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** What a class says of itself. It is read and never loaded, since it may need a framework. */
record ClassFacts(Analyzer analyzer) {
  private static final String CRYPTO = "dev/sluice/api/crypto/";
  private static final String CONSTRUCTOR = "<init>";

  /**
   * A plug-in's name: the constant that its method returns, or else the first one that its
   * constructor hands to the superclass.
   */
  Optional<String> name(String type, String method) throws Exception {
    Optional<String> handedUp = Optional.empty();
    for (Optional<ClassNode> next = read(type); next.isPresent(); ) {
      ClassNode current = next.get();
      for (MethodNode each : current.methods) {
        if (each.name.equals(method) && each.desc.startsWith("()")) {
          return returnedConstant(each).isPresent() ? returnedConstant(each) : handedUp;
        }
      }
      handedUp = handedUp.or(() -> handedUp(current));
      next = current.superName == null ? Optional.empty() : read(current.superName);
    }
    return handedUp;
  }

  /** The algorithms whose constants in the API a class reads. */
  Set<String> algorithms(String type) throws Exception {
    var names = new TreeSet<String>();
    for (MethodNode method : read(type).orElseThrow().methods) {
      for (AbstractInsnNode instruction : method.instructions) {
        if (instruction instanceof FieldInsnNode field
            && field.owner.startsWith(CRYPTO)
            && field.desc.equals("L" + CRYPTO + "Algorithm;")) {
          names.add(
              field.name.equals("ALGORITHM")
                  ? field.owner.substring(CRYPTO.length())
                  : field.name.replace('_', '-'));
        }
      }
    }
    return names;
  }

  private static Optional<String> returnedConstant(MethodNode method) {
    return method.instructions.size() == 2
        ? constant(method.instructions.getFirst())
        : Optional.empty();
  }

  private static Optional<String> handedUp(ClassNode type) {
    for (MethodNode method : type.methods) {
      if (method.name.equals(CONSTRUCTOR)) {
        for (AbstractInsnNode instruction : method.instructions) {
          if (instruction instanceof MethodInsnNode) {
            break;
          } else if (constant(instruction).isPresent()) {
            return constant(instruction);
          }
        }
      }
    }
    return Optional.empty();
  }

  private static Optional<String> constant(AbstractInsnNode instruction) {
    return instruction instanceof LdcInsnNode load && load.cst instanceof String text
        ? Optional.of(text)
        : Optional.empty();
  }

  private Optional<ClassNode> read(String type) throws Exception {
    Resource file = analyzer.findResource(type.replace('.', '/') + ".class");
    if (file == null) {
      return Optional.empty();
    }
    var node = new ClassNode();
    try (InputStream in = file.openInputStream()) {
      new ClassReader(in).accept(node, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    }
    return Optional.of(node);
  }
}
