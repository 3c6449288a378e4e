import sys

from b3vol.workflow.preloading import serve

if __name__ == "__main__":
    serve(int(sys.argv[1]))
