package dev.discern.core.internal.linalg;

/**
 * Picks the kernels. The vector class is named in text, since it cannot load without its module.
 */
final class Choice {
  private Choice() {}

  static Kernels best() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return new ScalarKernels();
    }
    try {
      return Class.forName(Choice.class.getPackageName() + ".VectorKernels")
          .asSubclass(Kernels.class)
          .getDeclaredConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | LinkageError e) {
      return new ScalarKernels(); // The processor has no vector unit that would help.
    }
  }
}
