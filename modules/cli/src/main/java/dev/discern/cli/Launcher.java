package dev.discern.cli;

/** What the launch scripts start: {@link Main}, with the Vector API if this JVM has it. */
public final class Launcher {
  private static final String VECTOR = "jdk.incubator.vector";

  private Launcher() {}

  public static void main(String[] args) {
    loadVectorModule();
    Main.main(args);
  }

  /**
   * With {@code --add-modules}, the JVM prints a warning on every start that no flag turns off.
   * This is how the JDK loads modules for agents, and it prints nothing. It is not a public API, so
   * any failure leaves the scalar kernels in use.
   */
  private static void loadVectorModule() {
    if (ModuleLayer.boot().findModule(VECTOR).isPresent()) {
      return;
    }
    try {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, VECTOR);
    } catch (ReflectiveOperationException | RuntimeException e) {
      // The JVM has no such module, or no longer this way to load it.
    }
  }
}
