package dev.discern.core.internal.linalg;

/**
 * Picks the kernels. The vector class is named in text, since it cannot load without its module.
 */
final class Choice {
  private Choice() {}

  static Kernels best() {
    // Without the optimising compiler, vectors are objects, and far slower than plain loops.
    if (System.getProperty("java.vm.info", "").matches(".*(emulated-client|interpreted mode).*")) {
      return new ScalarKernels();
    }
    try {
      return Class.forName(Choice.class.getPackageName() + ".VectorKernels")
          .asSubclass(Kernels.class)
          .getDeclaredConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | LinkageError e) {
      return new ScalarKernels(); // The module is absent, or no vector unit would help.
    }
  }
}
